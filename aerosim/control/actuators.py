"""The pitch servos, the yaw drive and the brakes."""

import math

import numpy as np

from aerosim.control.filters import lag_gain, limited
from aerosim.control.signals import Actuation, Demand, Measurements
from aerosim.inputs.actuators import Actuators
from aerosim.numerics.jit import inline
from aerosim.numerics.records import Record, Table
from aerosim.numerics.units import RPM
from aerosim.numerics.vectors import Lanes, clip, maximum, sqrt, where


class PitchRamp(Record):
    """Takes blades over, and moves their demands toward an angle at a set rate."""

    active: bool
    taken: Lanes  # 1 for a blade that follows the ramp
    angle: Lanes
    target: Lanes
    rate: Lanes
    time: Lanes  # at which `angle` holds


@inline
def begin_ramp(ramp: PitchRamp, blades: Lanes, angle: Lanes, target: Lanes, rate: float, time: float) -> None:
    chosen = blades > 0.0
    ramp.active, ramp.taken = True, maximum(ramp.taken, blades)
    ramp.angle, ramp.target = where(chosen, angle, ramp.angle), where(chosen, target, ramp.target)
    ramp.rate, ramp.time = where(chosen, rate, ramp.rate), where(chosen, time, ramp.time)


@inline
def follow_ramp(ramp: PitchRamp, demand: Lanes, time: float) -> Lanes:
    if not ramp.active:
        return demand
    reach = ramp.rate * (time - ramp.time)
    ramp.angle += clip(ramp.target - ramp.angle, -reach, reach)
    ramp.time = time
    return where(ramp.taken > 0.0, ramp.angle, demand)


class PitchServo(Record):
    ideal: bool
    stiffness: float  # frequency squared
    damping: float  # twice the damping ratio times the frequency
    rate_limit: float
    acceleration_limit: float
    low: float
    high: float
    demand: Lanes  # of the step before
    # The delay: a ring of past demands
    history: Table[Lanes]
    newest: int
    older_share: float


def build_pitch_servo(servo: PitchServo, actuators: Actuators, radius: float, step: float) -> None:
    settings, size = actuators.pitch, actuators.pitch.sized(radius)
    frequency = 2 * math.pi * size.frequency
    servo.ideal, servo.stiffness = actuators.ideal, frequency**2
    servo.damping = 2 * settings.damping * frequency
    servo.rate_limit, servo.acceleration_limit = map(math.radians, (size.rate, size.acceleration))
    servo.low, servo.high = map(math.radians, settings.travel)
    steps, servo.older_share = divmod(settings.delay / step, 1.0)
    servo.history = Table(Lanes, int(steps) + 2 if settings.delay and not actuators.ideal else 0)


def start_pitch_servo(servo: PitchServo, pitch: np.ndarray) -> None:
    servo.low, servo.high = min(servo.low, pitch.min()), max(servo.high, pitch.max())
    servo.demand = servo.history.array[:] = pitch


@inline
def delayed(servo: PitchServo, demand: Lanes) -> Lanes:
    size = len(servo.history)
    if size == 0:
        return demand
    servo.newest = (servo.newest + 1) % size
    servo.history[servo.newest] = demand
    older, newer = servo.history[(servo.newest + 1) % size], servo.history[(servo.newest + 2) % size]
    return newer + servo.older_share * (older - newer)


@inline
def _stopping_rate(distance: Lanes, rate: Lanes, acceleration: float, step: float) -> Lanes:
    """The highest rate, one step on, from which the servo can still stop within the distance."""
    half = acceleration * step / 2
    return sqrt(half * half + 2 * acceleration * maximum(distance - rate * step / 2, 0.0)) - half


@inline
def drive_pitch(servo: PitchServo, demand: Lanes, step: float, actuation: Actuation) -> None:
    """One step by the midpoint rule. The acceleration is the step's mean, so the three agree."""
    if servo.ideal:
        actuation.pitch = demand
        return
    pitch, rate, most = actuation.pitch, actuation.pitch_rate, servo.acceleration_limit
    demand = clip(demand, servo.low, servo.high)
    error = (demand + servo.demand) / 2 - pitch - rate * step / 2
    wanted = (servo.stiffness * error - servo.damping * rate) / (
        1 + servo.damping * step / 2 + servo.stiffness * step**2 / 4
    )
    new_rate = clip(rate + step * wanted, -servo.rate_limit, servo.rate_limit)
    new_rate = clip(
        new_rate,
        -_stopping_rate(pitch - servo.low, -rate, most, step),
        _stopping_rate(servo.high - pitch, rate, most, step),
    )
    acceleration = clip((new_rate - rate) / step, -most, most)
    servo.demand = demand
    actuation.pitch = clip(pitch + step * (rate + step / 2 * acceleration), servo.low, servo.high)
    actuation.pitch_rate, actuation.pitch_acceleration = rate + step * acceleration, acceleration


class YawDrive(Record):
    ideal: bool
    rate_limit: float
    ramp_time: float
    # Dead-band control
    dead_band: float  # 0 for none
    averaging_gain: float
    wind_direction: float
    turning: float  # -1, 0 or 1
    # A manoeuvre or a runaway
    scripted: bool
    runaway: bool
    target: float
    scripted_rate: float
    scripted_time: float


def build_yaw_drive(drive: YawDrive, actuators: Actuators, step: float) -> None:
    settings = actuators.yaw
    drive.ideal, drive.ramp_time = actuators.ideal, settings.ramp_time
    drive.rate_limit, drive.dead_band = math.radians(settings.rate), math.radians(settings.dead_band or 0.0)
    drive.averaging_gain = lag_gain(settings.averaging, step)


@inline
def wrapped(angle: float) -> float:
    """The same direction, within half a turn of 0."""
    return angle - 2 * math.pi * math.floor(angle / (2 * math.pi) + 0.5)


@inline
def _dead_band_rate(drive: YawDrive, measured: Measurements) -> float:
    """Start to turn when the averaged wind leaves the band, and go on until the nacelle faces it."""
    drive.wind_direction += drive.averaging_gain * wrapped(measured.wind_direction - drive.wind_direction)
    error = wrapped(drive.wind_direction - measured.yaw)
    if abs(error) > drive.dead_band:
        drive.turning = math.copysign(1.0, error)
    elif error * drive.turning <= 0:
        drive.turning = 0.0
    return drive.turning * drive.rate_limit


@inline
def drive_yaw(
    drive: YawDrive, demand: float, powered: bool, measured: Measurements, step: float, actuation: Actuation
) -> None:
    top_rate = max(drive.rate_limit, drive.scripted_rate)
    acceleration = top_rate / drive.ramp_time
    if drive.scripted:
        distance = drive.target - actuation.yaw
        step = limited(measured.time - drive.scripted_time, 1e-9 * step, step)
        rate = min(drive.scripted_rate, abs(distance) / step)
        if not drive.ideal:
            approach = math.copysign(1.0, distance) * actuation.yaw_rate
            rate = min(rate, _stopping_rate(abs(distance), approach, acceleration, step))
        rate = math.copysign(rate, distance)
    elif drive.dead_band > 0:
        rate = _dead_band_rate(drive, measured) * powered
    else:
        rate = demand if drive.ideal else limited(demand, -drive.rate_limit, drive.rate_limit) * powered
    if drive.ideal:
        actuation.yaw += step * rate
    else:
        rate = actuation.yaw_rate + limited(
            rate - actuation.yaw_rate, -acceleration * step, acceleration * step
        )
        actuation.yaw += step * (actuation.yaw_rate + rate) / 2
    actuation.yaw_rate = rate


class Brakes(Record):
    torque: float
    deploy_time: float
    applied_at: float  # by the supervisor or an event; infinite while it is off
    demanded_at: float  # by the controller
    tip_deploy_time: float
    tip_release_speed: float
    tips_released_at: float


def build_brakes(brakes: Brakes, actuators: Actuators, torque: float) -> None:
    brakes.torque = torque
    brakes.deploy_time = max(actuators.brake.deploy_time, 1e-9)
    brakes.tip_deploy_time = max(actuators.tip_brakes.deploy_time, 1e-9)
    brakes.tip_release_speed = (actuators.tip_brakes.release_speed or math.inf) * RPM
    brakes.applied_at = brakes.demanded_at = brakes.tips_released_at = math.inf


@inline
def drive_brakes(brakes: Brakes, demand: Demand, time: float, actuation: Actuation) -> None:
    """The shaft brake's torque rises linearly. A tip brake opens along FAST's smooth quartic."""
    brakes.demanded_at = min(brakes.demanded_at, time) if demand.brake else math.inf
    applied = limited((time - min(brakes.applied_at, brakes.demanded_at)) / brakes.deploy_time, 0.0, 1.0)
    actuation.brake_torque = max(applied * brakes.torque, abs(demand.brake_torque))
    opened = limited((time - brakes.tips_released_at) / brakes.tip_deploy_time, 0.0, 1.0) ** 2
    actuation.tip_brake = opened * (2 - opened)
