"""Where everything is and how it moves, from the tower's foot out to the blade tips."""

from aerosim.numerics.algebra import diagonal, rotation, skew, turn_x, turn_y, turn_z
from aerosim.numerics.approximations import sin_cos
from aerosim.numerics.jit import inline, kernel
from aerosim.numerics.vectors import (
    LaneMatrix,
    LaneVector,
    Matrix,
    Vector,
    cross,
    lane,
    lanes,
    outer,
    vector,
    where,
)
from aerosim.structure.state import (
    GENERATOR,
    SHAFT,
    TEETER,
    Attachment,
    Blades,
    Frame,
    Freedom,
    Node,
    Structure,
)


@inline
def carried(frame: Frame, arm: Vector) -> tuple[Vector, Vector]:
    """The velocity and bias acceleration of a point that is fixed in a frame."""
    swing = cross(frame.spin, arm)
    return frame.velocity + swing, frame.acceleration + cross(frame.spin_rate, arm) + cross(frame.spin, swing)


@inline
def _hinge(child: Frame, parent: Frame, axes: Matrix, arm: Vector, relative_spin: Vector) -> None:
    """Join `child` to `parent` at the end of `arm`. They may be the same frame."""
    child.velocity, child.acceleration = carried(parent, arm)
    child.spin_rate = parent.spin_rate + cross(parent.spin, relative_spin)
    child.spin = parent.spin + relative_spin
    child.origin = parent.origin + arm
    child.axes = axes


@inline
def _turn_about(freedom: Freedom, axis: Vector, origin: Vector) -> None:
    freedom.turn = axis
    freedom.shift = cross(origin, axis)


@kernel
def move_bodies(structure: Structure) -> None:
    """The tower top, nacelle, shaft and hub. The tower is linear, apart from the sinking of its top."""
    tower, freedoms, top = structure.tower, structure.freedoms, structure.top_frame
    yaw = freedoms[structure.yaw_index]
    generator, twist = freedoms[structure.yaw_index + GENERATOR], freedoms[structure.yaw_index + SHAFT]
    up = vector(0.0, 0.0, 1.0)

    displacement = velocity = lean = lean_rate = vector(0.0, 0.0, 0.0)
    acceleration = structure.gravity * up
    for j in range(len(tower.top)):
        mode, shape = freedoms[j], tower.top[j]
        sinking = sinking_rate = 0.0
        for k in range(len(tower.top)):
            sinking += tower.sinking[j, k] * freedoms[k].position
            sinking_rate += tower.sinking[j, k] * freedoms[k].velocity
        mode.shift = shape.shift - sinking * up
        displacement += mode.position * (shape.shift - 0.5 * sinking * up)
        velocity += mode.velocity * mode.shift
        acceleration -= mode.velocity * sinking_rate * up
        lean += mode.position * shape.turn
        lean_rate += mode.velocity * shape.turn
    tower.displacement, tower.rotation = displacement, lean

    sine, cosine = sin_cos(lanes(lean.y, lean.x, yaw.position, generator.position + twist.position))
    top.axes = turn_x(turn_y(diagonal(1.0), lane(sine, 0), lane(cosine, 0)), lane(sine, 1), lane(cosine, 1))
    nacelle_axes = turn_z(top.axes, lane(sine, 2), lane(cosine, 2))
    shaft_axes = nacelle_axes @ structure.shaft_axes
    structure.spinning_axes = turn_x(shaft_axes, lane(sine, 3), lane(cosine, 3))
    reach = nacelle_axes @ structure.pivot_offset
    structure.pivot = tower.height * up + displacement + reach

    nod, roll = vector(0.0, lean_rate.y, 0.0), lean_rate.x * top.axes.x
    top.origin, top.velocity, top.acceleration = -reach, velocity, acceleration
    top.spin, top.spin_rate = nod + roll, cross(nod, roll)
    none, shaft, hub = vector(0.0, 0.0, 0.0), structure.shaft_frame, structure.hub_frame
    _hinge(structure.nacelle_frame, top, nacelle_axes, none, yaw.velocity * top.axes.z)
    structure.nacelle_frame.spin_rate += structure.driven_yaw_acceleration * top.axes.z
    _hinge(shaft, structure.nacelle_frame, shaft_axes, reach, none)
    _hinge(hub, shaft, structure.spinning_axes, none, (generator.velocity + twist.velocity) * shaft_axes.x)

    for j in range(len(tower.top)):
        mode, shape = freedoms[j], tower.top[j]
        mode.turn = vector(0.0, shape.turn.y, 0.0) + shape.turn.x * top.axes.x
        mode.shift += cross(mode.turn, reach)
    _turn_about(yaw, top.axes.z, top.origin)
    generator.turn = twist.turn = shaft_axes.x

    if len(freedoms) > structure.yaw_index + TEETER:
        teeter, pin = freedoms[structure.yaw_index + TEETER], structure.teeter.axis
        teeter_sine, teeter_cosine = sin_cos(teeter.position)
        turned = diagonal(teeter_cosine) + teeter_sine * skew(pin) + (1.0 - teeter_cosine) * outer(pin, pin)
        teeter.turn = hub.axes @ pin
        _hinge(hub, hub, hub.axes @ turned, none, teeter.velocity * teeter.turn)

    acceleration = spin_rate = none
    for j in range(len(freedoms)):
        acceleration += freedoms[j].acceleration * freedoms[j].shift
        spin_rate += freedoms[j].acceleration * freedoms[j].turn
    structure.blades.hub_acceleration, structure.blades.hub_spin_rate = acceleration, spin_rate

    for i in range(len(tower.strips)):
        position = vector(0.0, 0.0, tower.strip_heights[i])
        strip_velocity = 0.0 * position
        for j in range(len(tower.top)):
            position += freedoms[j].position * tower.strip_shapes[i, j]
            strip_velocity += freedoms[j].velocity * tower.strip_shapes[i, j]
        tower.strips[i].position, tower.strips[i].velocity = position, strip_velocity


@inline
def _pitch_roots(blades: Blades, hub: Frame) -> tuple[LaneVector, LaneVector]:
    """Move the first nodes. Gives their acceleration and angular acceleration at the guess."""
    real, root = blades.present > 0.5, blades.nodes[0]
    sine, cosine = sin_cos(where(real, blades.pitch, lane(blades.pitch, 0)) + blades.pitch_offset)
    blades.coned_axes = hub.axes @ blades.mounting
    root.axes = axes = turn_z(blades.coned_axes, -sine, cosine)
    pitching = -where(real, blades.pitch_rate, lane(blades.pitch_rate, 0)) * axes.z
    root.spin = spin = hub.spin + pitching
    spin_rate = hub.spin_rate + blades.hub_spin_rate + cross(hub.spin, pitching)
    spin_rate -= where(real, blades.pitch_acceleration, lane(blades.pitch_acceleration, 0)) * axes.z

    bearing, link = hub.axes @ blades.root, axes @ root.reach  # the node may lie off the pitch axis
    velocity, acceleration = carried(hub, bearing)
    acceleration += blades.hub_acceleration + cross(blades.hub_spin_rate, bearing)
    root.position, root.velocity = bearing + link, velocity + cross(spin, link)
    return acceleration + cross(spin_rate, link) + cross(spin, cross(spin, link)), spin_rate


@inline
def _bend_links(blades: Blades) -> None:
    """A link is straight, and takes half of its bend at each end."""
    position, axes = blades.nodes[0].position, blades.nodes[0].axes
    for i in range(1, len(blades.nodes)):
        node = blades.nodes[i]
        bend, reach = vector(0.0, 0.0, 0.0), node.reach
        for j in range(len(blades.modes)):
            bend += blades.modes[j].position * blades.strains[i, j].bend
            reach += blades.modes[j].position * blades.strains[i, j].stretch
        half_bend = rotation(0.5 * bend)
        node.link_axes = link_axes = axes @ half_bend
        node.link = link = link_axes @ reach
        node.axes = axes = link_axes @ half_bend
        node.position = position = position + link


@inline
def _move_nodes(blades: Blades, acceleration: LaneVector, spin_rate: LaneVector) -> None:
    velocity, spin = blades.nodes[0].velocity, blades.nodes[0].spin
    for i in range(1, len(blades.nodes)):
        node = blades.nodes[i]
        bend_rate = bend_guess = stretch_rate = stretch_guess = vector(0.0, 0.0, 0.0)
        for j in range(len(blades.modes)):
            mode, strain = blades.modes[j], blades.strains[i, j]
            bend_rate += mode.velocity * strain.bend
            stretch_rate += mode.velocity * strain.stretch
            bend_guess += mode.guess * strain.bend
            stretch_guess += mode.guess * strain.stretch
        slide, flex = node.link_axes @ stretch_rate, node.link_axes @ bend_rate
        flex_rate = cross(spin, flex) + node.link_axes @ bend_guess
        acceleration += node.link_axes @ stretch_guess + cross(spin_rate + 0.5 * flex_rate, node.link)
        link_spin = spin + 0.5 * flex
        link_rate = cross(link_spin, node.link) + slide
        acceleration += cross(link_spin, link_rate + slide)
        spin_rate += flex_rate
        node.velocity = velocity = velocity + link_rate
        node.spin = spin = spin + flex

        node.inertial_force = -node.mass * acceleration
        if blades.rotary:
            own_spin, own_spin_rate = node.axes.T @ spin, node.axes.T @ spin_rate
            own_moment = cross(node.own_inertia @ own_spin, own_spin) - node.own_inertia @ own_spin_rate
            node.inertial_moment = node.mass * (node.axes @ own_moment)


@kernel
def move_blades(blades: Blades, hub: Frame) -> None:
    """Walk out along the blades, and find each node's motion, and its inertial load at the guess.

    The modes set the strain of each link, and links are joined by finite rotations. So the strain
    energy is exactly quadratic, while foreshortening, centrifugal stiffening and the torsion of a bent
    blade all follow from the geometry.
    """
    for j in range(len(blades.modes)):
        blades.modes[j].guess = blades.modes[j].acceleration
    acceleration, spin_rate = _pitch_roots(blades, hub)
    _bend_links(blades)
    _move_nodes(blades, acceleration, spin_rate)


@inline
def neighbours(blades: Blades, attachment: Attachment) -> tuple[Node, Node, float]:
    """The inner and outer nodes that carry a section, and the outer one's share."""
    return blades.nodes[attachment.node], blades.nodes[attachment.node + 1], attachment.share


@inline
def locate(blades: Blades, attachment: Attachment) -> tuple[LaneVector, LaneVector, LaneMatrix]:
    """An attached section's position, its arm from the line of nodes, and its axes."""
    inner, outer_node, share = neighbours(blades, attachment)
    axes = inner.axes + share * (outer_node.axes - inner.axes)
    arm = axes @ attachment.offset
    return inner.position + share * outer_node.link + arm, arm, axes @ attachment.axes


@kernel
def move_points(blades: Blades, structure: Structure) -> None:
    """Carry the aerodynamic stations along with the nodes."""
    for i in range(len(blades.points)):
        point, attachment = blades.points[i], blades.attachments[i]
        inner, outer_node, share = neighbours(blades, attachment)
        position, arm, point.frame = locate(blades, attachment)
        point.position = structure.pivot + position
        point.spin = inner.spin + share * (outer_node.spin - inner.spin)
        on_line = inner.velocity + share * (outer_node.velocity - inner.velocity)
        point.velocity = on_line + cross(point.spin, arm)


@inline
def move(structure: Structure) -> None:
    move_bodies(structure)
    move_blades(structure.blades, structure.hub_frame)
    move_points(structure.blades, structure)
