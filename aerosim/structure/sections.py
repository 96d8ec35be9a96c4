"""Loads at sections of the blades and the tower, by summing the applied and inertial loads beyond them."""

from aerosim.numerics.algebra import rotation
from aerosim.numerics.jit import kernel
from aerosim.numerics.records import Record, Table
from aerosim.numerics.vectors import LaneVector, Vector, clip, cross, total, vector
from aerosim.structure.kinematics import locate
from aerosim.structure.state import Attachment, Structure, TowerShape


class Share(Record):
    """How much of a lumped load lies beyond a section."""

    fraction: float
    lever: float  # that fraction times how far outboard of the lump its own centre is


class BladeSection(Record):
    force: LaneVector  # in the section's axes
    moment: LaneVector


class TowerSection(Record):
    height: float
    mass_above: float
    force: Vector  # in the section's axes
    moment: Vector


class Sections(Record):
    blade: Table[BladeSection]
    attachments: Table[Attachment]  # of those
    node_shares: Table[Share]  # [section, node]
    point_shares: Table[Share]  # [section, point]
    tower: Table[TowerSection]  # the base comes first
    tower_shapes: Table[TowerShape]  # [section, mode]


@kernel
def load_blade_sections(sections: Sections, structure: Structure) -> None:
    blades = structure.blades
    for s in range(len(sections.blade)):
        centre, _, axes = locate(blades, sections.attachments[s])
        force = moment = vector(0.0, 0.0, 0.0)
        # What the solution adds to the guess, from node to node.
        spin_rate = blades.spin_rate_change
        acceleration = blades.acceleration_change + cross(spin_rate, blades.nodes[0].position)
        for i in range(1, len(blades.nodes)):
            node, share = blades.nodes[i], sections.node_shares[s, i]
            bend = stretch = vector(0.0, 0.0, 0.0)
            for j in range(len(blades.modes)):
                change = blades.modes[j].acceleration - blades.modes[j].guess
                bend += change * blades.strains[i, j].bend
                stretch += change * blades.strains[i, j].stretch
            bend = node.link_axes @ bend
            acceleration += cross(spin_rate + 0.5 * bend, node.link) + node.link_axes @ stretch
            spin_rate += bend
            load = node.inertial_force - node.mass * acceleration
            force += share.fraction * load
            moment += cross(share.fraction * (node.position - centre) + share.lever * axes.z, load)
            turning = node.mass * (node.axes @ (node.own_inertia @ (node.axes.T @ spin_rate)))
            moment += share.fraction * (node.inertial_moment - turning)
        for i in range(len(blades.points)):
            point, share = blades.points[i], sections.point_shares[s, i]
            arm = point.position - structure.pivot - centre
            force += share.fraction * point.force
            moment += cross(share.fraction * arm + share.lever * axes.z, point.force)
            moment += share.fraction * point.moment
        sections.blade[s].force, sections.blade[s].moment = axes.T @ force, axes.T @ moment


@kernel
def load_tower_sections(sections: Sections, structure: Structure) -> None:
    tower, weight = structure.tower, vector(0.0, 0.0, -structure.gravity)
    for s in range(len(sections.tower)):
        section = sections.tower[s]
        sway = lean = first_moment = force = moment = vector(0.0, 0.0, 0.0)
        for j in range(len(tower.top)):
            mode, shape = structure.freedoms[j], sections.tower_shapes[s, j]
            sway += mode.position * shape.shift
            lean += mode.position * shape.turn
            first_moment += mode.position * shape.momentum
            force -= mode.acceleration * shape.momentum
            moment -= mode.acceleration * shape.angular_momentum
        force += section.mass_above * weight + structure.top_force
        moment += cross(first_moment - section.mass_above * sway, weight)
        top = tower.displacement - sway + vector(0.0, 0.0, tower.height - section.height)
        moment += structure.top_moment + cross(top, structure.top_force)

        for i in range(len(tower.strips)):
            strip = tower.strips[i]
            fraction = clip((strip.position.z - section.height) / tower.strip_length + 0.5, 0.0, 1.0)
            rise = 0.5 * (1.0 - fraction) * tower.strip_length - section.height
            force += total(fraction * strip.force)
            moment += total(cross(strip.position - sway + vector(0.0, 0.0, rise), fraction * strip.force))
        to_section = rotation(lean).T
        section.force, section.moment = to_section @ force, to_section @ moment
