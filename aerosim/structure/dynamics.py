"""The accelerations of all freedoms, and the loads between the bodies."""

from aerosim.numerics.algebra import diagonal, factorise, skew, substitute_back, substitute_forward
from aerosim.numerics.jit import inline, kernel
from aerosim.numerics.vectors import clip, cross, dot, outer, total, vector
from aerosim.structure.blade_dynamics import eliminate_blades, momentum, solve_blades, sum_blade_loads
from aerosim.structure.blade_inertia import form_inertia, is_stale
from aerosim.structure.joints import gearing, load_generator, load_teeter, load_yaw
from aerosim.structure.kinematics import carried
from aerosim.structure.state import GENERATOR, TEETER, Body, Branch, Frame, Structure


@kernel
def _add_body(whole: Branch, beyond: Branch, body: Body, frame: Frame) -> None:
    """`whole` becomes `beyond` and a rigid body. They may be the same branch."""
    arm = frame.axes @ body.centre
    centre, inertia = frame.origin + arm, frame.axes @ body.inertia @ frame.axes.T
    force = -body.mass * carried(frame, arm)[1]
    whole.translation = beyond.translation + diagonal(body.mass)
    whole.coupling = beyond.coupling - skew(body.mass * centre)
    parallel_axes = body.mass * (diagonal(dot(centre, centre)) - outer(centre, centre))
    whole.rotation = beyond.rotation + inertia + parallel_axes
    whole.force = beyond.force + force
    gyroscopic = cross(inertia @ frame.spin, frame.spin)
    whole.moment = beyond.moment + cross(centre, force) + gyroscopic - inertia @ frame.spin_rate


@kernel
def _form_equations(structure: Structure, velocity_gain: float, position_gain: float) -> None:
    """The rows of the tower's modes and the joints, by the composite-body method."""
    freedoms, tower, yaw_index = structure.freedoms, structure.tower, structure.yaw_index
    rotor, nacelle, axis = structure.rotor_branch, structure.nacelle_branch, structure.shaft_frame.axes.x
    _add_body(rotor, rotor, structure.hub, structure.hub_frame)
    _add_body(nacelle, rotor, structure.nacelle, structure.nacelle_frame)
    # The nacelle's inertia holds the generator's at rest; its spin adds a gyroscopic moment.
    geared_inertia = structure.gear_ratio * structure.generator_inertia
    spin_momentum = geared_inertia * freedoms[yaw_index + GENERATOR].velocity * axis
    nacelle.moment += cross(spin_momentum, structure.nacelle_frame.spin)

    load_yaw(structure)
    load_generator(structure)
    if len(freedoms) > yaw_index + TEETER:
        load_teeter(structure)
    for j in range(yaw_index):
        drag = 0.0
        for i in range(len(tower.strips)):
            drag += dot(tower.strip_shapes[i, j], tower.strips[i].force)
        freedoms[j].force = total(drag)

    for j in range(len(freedoms)):
        freedom = freedoms[j]
        branch = nacelle if j <= yaw_index else rotor
        linear, angular = momentum(branch, freedom.shift, freedom.turn)
        force = freedom.force + dot(freedom.shift, branch.force) + dot(freedom.turn, branch.moment)
        own_inertia = 0.0
        if j == yaw_index + GENERATOR:
            angular += geared_inertia * axis
            own_inertia = geared_inertia * (gearing(structure) - 1.0)
            force -= geared_inertia * dot(axis, structure.nacelle_frame.spin_rate)
        for k in range(len(freedoms)):
            other, stiffness, damping = freedoms[k], structure.stiffness[j, k], structure.damping[j, k]
            force -= stiffness * (other.position - position_gain * other.acceleration)
            force -= damping * (other.velocity - velocity_gain * other.acceleration)
        for k in range(j + 1):
            other = freedoms[k]
            entry = dot(other.shift, linear) + dot(other.turn, angular) + structure.mass[j, k]
            entry += position_gain * structure.stiffness[j, k] + velocity_gain * structure.damping[j, k]
            structure.system[j, k] = 0.0 if freedom.locked or other.locked else entry
        structure.system[j, j] += 1.0 if freedom.locked else own_inertia
        structure.solution[j] = 0.0 if freedom.locked else force


@inline
def _apply_brake(structure: Structure, velocity_gain: float) -> None:
    """Add the torque that stops the generator in this step, or as much of it as the brake has."""
    j, response = structure.yaw_index + GENERATOR, structure.brake_response
    generator = structure.freedoms[j]
    if structure.brake_capacity <= 0.0 or generator.locked:
        structure.brake_torque = 0.0
        return
    for k in range(len(response)):
        response[k] = gearing(structure) if k == j else 0.0
    substitute_forward(structure.system, response)
    substitute_back(structure.system, response)
    gain = max(velocity_gain, 1e-9)  # with no step, any motion at all makes the brake slip
    speed = generator.velocity + gain * structure.solution[j] - velocity_gain * generator.acceleration
    torque = clip(speed / (gain * response[j]), -structure.brake_capacity, structure.brake_capacity)
    for k in range(len(response)):
        structure.solution[k] -= torque * response[k]
    structure.brake_torque = torque


@kernel
def _solve(structure: Structure, velocity_gain: float) -> None:
    """Solve, and sum the applied and inertial loads at the blade roots, the hub and the tower top."""
    factorise(structure.system)
    substitute_forward(structure.system, structure.solution)
    substitute_back(structure.system, structure.solution)
    _apply_brake(structure, velocity_gain)

    acceleration = spin_rate = nacelle_acceleration = nacelle_spin_rate = vector(0.0, 0.0, 0.0)
    for j in range(len(structure.freedoms)):
        acceleration += structure.solution[j] * structure.freedoms[j].shift
        spin_rate += structure.solution[j] * structure.freedoms[j].turn
        if j == structure.yaw_index:
            nacelle_acceleration, nacelle_spin_rate = acceleration, spin_rate
    blades = structure.blades
    blades.acceleration_change = acceleration - blades.hub_acceleration
    blades.spin_rate_change = spin_rate - blades.hub_spin_rate
    solve_blades(blades)

    rotor, nacelle, top = structure.rotor_branch, structure.nacelle_branch, structure.top_frame
    linear, angular = momentum(rotor, acceleration, spin_rate)
    structure.shaft_force, structure.shaft_moment = rotor.force - linear, rotor.moment - angular

    linear, angular = momentum(nacelle, nacelle_acceleration, nacelle_spin_rate)
    rotor_linear, rotor_angular = momentum(
        rotor, acceleration - nacelle_acceleration, spin_rate - nacelle_spin_rate
    )
    generator_acceleration = structure.gear_ratio * structure.solution[structure.yaw_index + GENERATOR]
    geared = structure.generator_inertia * generator_acceleration
    structure.top_force = nacelle.force - linear - rotor_linear
    moment = nacelle.moment - angular - rotor_angular - geared * structure.shaft_frame.axes.x
    structure.top_moment = moment - cross(top.origin, structure.top_force)
    bias = top.acceleration - vector(0.0, 0.0, structure.gravity)
    structure.top_acceleration = bias + nacelle_acceleration + cross(nacelle_spin_rate, top.origin)
    structure.nacelle_spin_rate = structure.nacelle_frame.spin_rate + nacelle_spin_rate


@inline
def accelerate(structure: Structure, velocity_gain: float, position_gain: float) -> None:
    """Find the accelerations, in `solution` and `blades.modal_force`, and the loads that go with them.

    A change of acceleration is taken to move each velocity and position by these gains, in the springs
    and dampers only. With both zero, the result is the exact acceleration of the present state.
    """
    blades, hub = structure.blades, structure.hub_frame
    if is_stale(blades, hub.axes, velocity_gain):
        form_inertia(blades, hub, velocity_gain, position_gain)
    sum_blade_loads(blades, structure)
    eliminate_blades(blades, structure)
    _form_equations(structure, velocity_gain, position_gain)
    _solve(structure, velocity_gain)
