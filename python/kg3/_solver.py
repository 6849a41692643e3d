"""The solver that users hold."""

import functools
import inspect
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _kernel, _native
from ._errors import BusyError, InputError, from_status, warn
from ._inputs import Array, Grid, Monomials, count, direction_of, number, numbers, polynomial
from ._options import Options, Room, layer_widths, per_axis, per_component, precision
from ._record import (
    Amplitude,
    Antiderivative,
    CoupledEntry,
    Derivatives,
    Entry,
    Envelope,
    EnvelopeEntry,
    FieldEntry,
    Forces,
    Key,
    LawEntry,
    needed_room,
    require_callable,
)
from ._results import Energy, Moments, Resolution, Spectrum, Statistics

Observer: TypeAlias = Callable[["Solver"], object]
Widths: TypeAlias = float | Sequence[float | Sequence[float]]

_P = ParamSpec("_P")
_R = TypeVar("_R")

_SIZE_BITS = sys.maxsize.bit_length()
# A solver's own attributes. Any others belong to a subclass or to the user, and are pickled.
_OWN = ("_gate", "_options", "_grid", "_room", "_kernel", "_unopened", "_has_warned")


def _exclusive(
    method: Callable[Concatenate["Solver", _P], _R],
) -> Callable[Concatenate["Solver", _P], _R]:
    """Refuses other threads for the whole method, which may make several calls or kernels."""

    @functools.wraps(method)
    def guarded(self: "Solver", /, *args: _P.args, **kwargs: _P.kwargs) -> _R:
        with self._gate:
            if self._unopened is not None:
                self._kernel.restore(self._unopened)
                self._unopened = None
            return method(self, *args, **kwargs)

    return guarded


def step_length(name: str, h: float | None) -> float:
    """As the kernel takes it, with 0 for none."""
    length = 0.0 if h is None or np.array_equal(h, np.inf) else number(name, h)
    if length < 0:
        raise from_status("NegativeStep", f"{name} must not be negative: give its magnitude.")
    return length


def coefficients(cos: float | None, sin: float | None) -> tuple[float, float]:
    if cos is None and sin is None:
        return 1.0, 0.0
    return number("cos", 0 if cos is None else cos), number("sin", 0 if sin is None else sin)


class Solver:
    """Integrates ψ_tt + γ ψ_t = c²Δψ − m₀²ψ + Σ b(x) (cos · cos ωt + sin · sin ωt) f(ψ).

    It starts at t = 0 with ψ = ψ′ = 0 and no terms. Arrays are broadcast to the grid's shape, and
    are copied, in and out.

    A refused call changes nothing. An exception from a callable, or Ctrl-C, ends a run at its last
    good state. Calls release the GIL, and a solver that is in use refuses other threads.
    """

    # A pickle's checkpoint, until the first call.
    _unopened: bytes | None

    def __init__(
        self,
        shape: int | Sequence[int],
        length: float | Sequence[float],
        *,
        method: str = "split4",
        boundary: str | Sequence[str] = "periodic",
        components: int | None = None,
        rest_mass: float | Sequence[float] = 0.0,
        wave_speed: float | Sequence[float] = 1.0,
        damping: float = 0.0,
        stencil: int = 0,
        background: ArrayLike | None = None,
        background_laplacian: ArrayLike = 0.0,
        absorber: Widths | None = None,
        dtype: DTypeLike = np.float64,
        threads: int = 1,
        error_control: bool = True,
        simd: str = "auto",
        transform: str = "builtin",
        max_profiles: int = 1,
        max_uniform_profiles: int = 1,
        max_terms: int = 8,
        max_fields: int = 0,
        max_monomials: int = 0,
    ) -> None:
        """Builds a solver for a grid of one to three axes.

        Args:
            shape: The points on each axis.
            length: The length of each axis, or of all.
            method: "split4", "split6" or "xi3".
            boundary: "periodic", "dirichlet" or "neumann", for each axis or for all.
            components: The field's real components, up to 16. With this keyword, the component
                is the first axis of ψ and ψ′. Without it there is no such axis.
            rest_mass: m₀, which is exact at any step, for each component or for all.
            wave_speed: c, likewise.
            damping: γ.
            stencil: 2 replaces Δ by central differences of order 2. 0 is spectral.
            background: See `set_background`.
            background_laplacian: The Laplacian of that.
            absorber: The widths of absorbing layers: see `set_absorber`.
            dtype: float64 or float32, for the arrays. Times and coefficients stay double.
            threads: How many threads share the work. The results do not depend on it.
            error_control: False gives up `integrate` and its memory.
            simd: Forces the vector path: "portable", "avx2", "avx512" or "neon".
            transform: "builtin" or "microfft".
            max_profiles: The profiles to make room for at once. Like the next four, it grows
                when it must, which for a moment takes the memory of two solvers.
            max_uniform_profiles: The same for uniform profiles.
            max_terms: The same for terms of all kinds.
            max_fields: The same for field terms.
            max_monomials: The same for the monomials of polynomial laws.
        """
        if components is not None:
            components = max(count("components", components), 1)
            if components > 16:
                raise from_status("BadComponents", "components must be from 1 to 16.")
        masses = per_component("rest_mass", rest_mass, components)
        speeds = per_component("wave_speed", wave_speed, components)
        points = per_axis("shape", shape, np.size(shape))
        options = Options(
            shape=tuple(count("shape", n, _SIZE_BITS) for n in points),
            length=tuple(number("length", x) for x in per_axis("length", length, len(points))),
            boundary=tuple(map(str, per_axis("boundary", boundary, len(points)))),
            method=str(method),
            rest_mass=min(masses),
            wave_speed=min(speeds),
            damping=number("damping", damping),
            error_control=bool(error_control),
            simd=str(simd),
            transform=str(transform),
            threads=count("threads", threads),
            components=components,
            stencil=count("stencil", stencil),
        )
        room = Room(
            count("max_profiles", max_profiles),
            count("max_uniform_profiles", max_uniform_profiles),
            count("max_terms", max_terms),
            count("max_fields", max_fields),
            count("max_monomials", max_monomials),
            backgrounds=int(background is not None),
            absorbers=int(absorber is not None),
        )
        room = room._replace(terms=max(room.terms, room.fields))
        self._open(options, Grid(options.shape, precision(dtype)), room, {})
        for component, branch in enumerate(zip(masses, speeds, strict=True)):
            if branch != (options.rest_mass, options.wave_speed):
                self.set_dispersion(component, *branch)
        if background is not None:
            self.set_background(background, background_laplacian)
        elif np.any(background_laplacian):
            raise InputError("background_laplacian needs a background.")
        if absorber is not None:
            self.set_absorber(absorber)

    def __repr__(self) -> str:
        options = self._options
        return (
            f"<kg3.Solver shape={options.shape} length={options.length} "
            f"method={options.method!r} dtype={self.dtype}>"
        )

    # The grid and the state

    @property
    def shape(self) -> tuple[int, ...]:
        """The points on each axis."""
        return self._grid.shape

    @property
    def components(self) -> int:
        """The number of the field's components."""
        return self._options.components or 1

    @property
    def _field(self) -> Grid:
        """The shape of ψ."""
        axis = () if self._options.components is None else (self.components,)
        return Grid(axis + self.shape, self.dtype)

    @property
    def dtype(self) -> np.dtype[np.floating[Any]]:
        """The type of the arrays."""
        return self._grid.dtype

    @property
    @_exclusive
    def simd(self) -> str:
        """The vector path that runs."""
        return self._kernel.simd()

    @_exclusive
    def coordinates(self, axis: int = 0) -> NDArray[np.float64]:
        """The points of an axis: j L/n if it is periodic, and (j + ½) L/n between walls."""
        axis = count("axis", axis)
        points = np.empty(self.shape[axis] if axis < len(self.shape) else 0)
        self._kernel.coordinates(axis, points)
        return points

    @property
    @_exclusive
    def t(self) -> float:
        """The time of the state."""
        return self._kernel.time()

    @property
    @_exclusive
    def psi(self) -> Array:
        """A copy of ψ."""
        psi = self._field.empty()
        self._kernel.get_state(psi, None)
        return psi

    @property
    @_exclusive
    def dpsi(self) -> Array:
        """A copy of ψ′."""
        dpsi = self._field.empty()
        self._kernel.get_state(None, dpsi)
        return dpsi

    @_exclusive
    def get_state(self) -> tuple[Array, Array]:
        """Copies of ψ and ψ′, for the cost of one."""
        state = self._field.empty(), self._field.empty()
        self._kernel.get_state(*state)
        return state

    @_exclusive
    def set_state(self, psi: ArrayLike, dpsi: ArrayLike = 0.0, t: float = 0.0) -> None:
        """Sets ψ, ψ′ and the time, and forgets all that earlier steps left behind."""
        self._require_at_rest()
        grid = self._field
        self._kernel.set_state(number("t", t), grid.finite("psi", psi), grid.finite("dpsi", dpsi))

    @_exclusive
    def set_dispersion(self, component: int, rest_mass: float, wave_speed: float) -> None:
        """Gives one component, counted from 0, its own m₀ and c."""
        component = count("component", component)
        branch = number("rest_mass", rest_mass), number("wave_speed", wave_speed)
        self._put(("dispersion", component), Entry("set_dispersion", (component, *branch)))

    # Edges

    @_exclusive
    def set_background(self, values: ArrayLike, laplacian: ArrayLike = 0.0) -> None:
        """Makes the boundary conditions hold for ψ minus a background. ψ stays as it is.

        Args:
            values: The background, which is broadcast to the shape of ψ.
            laplacian: Its Laplacian, likewise.
        """
        field = self._field
        arrays = field.finite("background", values), field.finite("background_laplacian", laplacian)
        self._put(("background", 0), Entry("set_background", arrays))

    @_exclusive
    def set_absorber(self, widths: Widths) -> None:
        """Puts layers inside the ends of the axes, which absorb what departs from the background.

        `widths` is one number for all ends, or has a number or a pair (start, end) for each axis.
        0 is no layer. One that holds four wavelengths sends back about 1e-4 of a wave, and the
        field within it has no meaning.
        """
        self._put(("absorber", 0), Entry("set_absorber", (layer_widths(widths, self.shape),)))

    @_exclusive
    def set_absorber_rates(self, rates: ArrayLike) -> None:
        """The same with the rate of decay at each point. It is exactly 0 outside the layers."""
        self._put(
            ("absorber", 0), Entry("set_absorber_rates", (self._grid.finite("rates", rates),))
        )

    # Profiles and terms

    @_exclusive
    def add_profile(self, values: ArrayLike) -> int:
        """Adds a function of space b(x) for terms to share, and returns its id."""
        return self._add("profile", Entry("add_profile", (self._grid.finite("profile", values),)))

    @_exclusive
    def set_profile(self, profile: int, values: ArrayLike) -> None:
        """Replaces a profile's values."""
        profile, values = count("profile", profile), self._grid.finite("profile", values)
        entry = self._entry("profile", profile)
        # The kernel takes only equal values for a profile that has no array.
        recorded = values if entry.method == "add_profile" else float(values.flat[0])
        entry = replace(entry, arguments=(recorded,))
        self._kernel.change(("profile", profile), entry, "set_profile", (profile, values))

    @_exclusive
    def add_uniform_profile(self, value: float = 1.0) -> int:
        """Adds a profile that is constant in space and takes no array, and returns its id."""
        return self._add("profile", Entry("add_uniform_profile", (number("value", value),)))

    @_exclusive
    def set_uniform_profile(self, profile: int, value: float) -> None:
        """Makes a profile of either kind a constant."""
        profile, value = count("profile", profile), number("value", value)
        entry = self._entry("profile", profile)
        if entry.method == "add_profile":
            return self.set_profile(profile, value)
        entry = replace(entry, arguments=(value,))
        self._kernel.change(("profile", profile), entry, "set_uniform_profile", (profile, value))

    @_exclusive
    def add_term(
        self, profile: int, omega: float = 0.0, cos: float | None = None, sin: float | None = None
    ) -> int:
        """Adds the term b(x) (cos · cos ωt + sin · sin ωt) f(ψ), and returns its id.

        A coefficient that is left out is 0, except that cos is 1 if both are. The law f is the
        profile's, and is ψ until it is set, so a physical mass has a negative term.
        """
        arguments = count("profile", profile), number("omega", omega), *coefficients(cos, sin)
        return self._add("term", Entry("add_term", arguments))

    @_exclusive
    def add_envelope_term(
        self,
        profile: int,
        omega: float = 0.0,
        cos: float | None = None,
        sin: float | None = None,
        *,
        envelope: Envelope,
    ) -> int:
        """The same, times `envelope(t)`.

        That must depend on t alone, since steps may be thrown away, and vary slowly on the scale
        of a step: fast oscillation belongs in ω.
        """
        arguments = count("profile", profile), number("omega", omega), *coefficients(cos, sin)
        return self._add("term", EnvelopeEntry("add_envelope_term", arguments, envelope))

    @_exclusive
    def add_field_term(
        self, omega: float = 0.0, cos: Amplitude | None = None, sin: Amplitude | None = None
    ) -> int:
        """Adds the term (cos(t) · cos ωt + sin(t) · sin ωt) f(ψ), and returns its id.

        `cos` and `sin` each return an array on the grid, under the rules for an envelope.
        """
        entry = FieldEntry("add_field_term", (number("omega", omega),), self._grid, cos, sin)
        return self._add("term", entry)

    @_exclusive
    def set_coefficients(self, term: int, cos: float = 0.0, sin: float = 0.0) -> None:
        """Replaces both coefficients of a term that has a profile."""
        term, pair = count("term", term), coefficients(cos, sin)
        entry = self._entry("term", term)
        entry = replace(entry, arguments=entry.arguments[:2] + pair)
        self._kernel.change(("term", term), entry, "set_coefficients", (term, *pair))

    # Laws

    @_exclusive
    def set_power_law(self, profile: int, power: int) -> None:
        """Gives a profile's terms the law f = ψ^power. 0 makes them sources."""
        self._set_law("law", "set_power_law", count("profile", profile), count("power", power))

    @_exclusive
    def set_sine_law(self, profile: int, scale: float = 1.0) -> None:
        """Gives a profile's terms the law f = sin(scale · ψ)."""
        self._set_law("law", "set_sine_law", count("profile", profile), number("scale", scale))

    @_exclusive
    def set_callback_law(
        self, profile: int, law: Derivatives, antiderivative: Antiderivative | None = None
    ) -> None:
        """Gives a profile's terms a law of your own.

        Args:
            profile: The profile's id.
            law: Takes a flat block of values of ψ, and returns f, f′ and f″ at them. It must be a
                pure function. It may run on the solver's threads, and when the state is read.
            antiderivative: Returns an antiderivative of f likewise. Only `energy` needs it.
        """
        profile = count("profile", profile)
        self._put(("law", profile), LawEntry("set_callback_law", (profile,), law, antiderivative))

    @_exclusive
    def set_polynomial_law(self, profile: int, monomials: Monomials) -> None:
        """Gives a profile's terms the law f = ∇U, so a physical potential has a negative term.

        `monomials` maps the powers of the components to a coefficient: {(4, 0): 0.25, (2, 2): 1}
        is U = φ⁴/4 + φ²χ². The powers of one add up to at most 16.
        """
        profile, numbers = count("profile", profile), polynomial(monomials, self.components)
        self._set_law("law", "set_polynomial_law", profile, *numbers)

    @_exclusive
    def set_coupled_law(self, profile: int, force: Forces, potential: Forces | None = None) -> None:
        """Gives a profile's terms forces of your own on all components.

        Args:
            profile: The profile's id.
            force: Takes ψ at n points, with the shape (components, n), and returns f in that shape.
                The rules of `set_callback_law` hold.
            potential: Returns n values of a function whose gradient is f. Only `energy` needs it.
        """
        profile = count("profile", profile)
        self._put(("law", profile), CoupledEntry("set_coupled_law", (profile,), force, potential))

    @_exclusive
    def set_direction(self, profile: int, direction: ArrayLike | None) -> None:
        """Makes a profile's power, sine or callback law act along a direction d, as d f(d·ψ).

        With None it acts on each component by itself, as it does at first.
        """
        profile, values = count("profile", profile), direction_of(direction, self.components)
        self._set_law("direction", "set_direction", profile, values)

    @_exclusive
    def set_field_power_law(self, term: int, power: int) -> None:
        """`set_power_law` for a field term."""
        self._set_law(
            "field law", "set_field_power_law", count("term", term), count("power", power)
        )

    @_exclusive
    def set_field_sine_law(self, term: int, scale: float = 1.0) -> None:
        """`set_sine_law` for a field term."""
        self._set_law(
            "field law", "set_field_sine_law", count("term", term), number("scale", scale)
        )

    @_exclusive
    def set_field_callback_law(
        self, term: int, law: Derivatives, antiderivative: Antiderivative | None = None
    ) -> None:
        """`set_callback_law` for a field term."""
        term = count("term", term)
        entry = LawEntry("set_field_callback_law", (term,), law, antiderivative)
        self._put(("field law", term), entry)

    @_exclusive
    def set_field_polynomial_law(self, term: int, monomials: Monomials) -> None:
        """`set_polynomial_law` for a field term."""
        term, numbers = count("term", term), polynomial(monomials, self.components)
        self._set_law("field law", "set_field_polynomial_law", term, *numbers)

    @_exclusive
    def set_field_coupled_law(
        self, term: int, force: Forces, potential: Forces | None = None
    ) -> None:
        """`set_coupled_law` for a field term."""
        term = count("term", term)
        entry = CoupledEntry("set_field_coupled_law", (term,), force, potential)
        self._put(("field law", term), entry)

    @_exclusive
    def set_field_direction(self, term: int, direction: ArrayLike | None) -> None:
        """`set_direction` for a field term."""
        term, values = count("term", term), direction_of(direction, self.components)
        self._set_law("field direction", "set_field_direction", term, values)

    # Stepping

    @_exclusive
    def step(self, h: float) -> None:
        """Takes one step, of either sign."""
        self._require_at_rest()
        self._warn(self._kernel.step(number("h", h)))

    @_exclusive
    def advance(self, t_end: float, steps: int, *, observer: Observer | None = None) -> None:
        """Takes equal steps, and lands on `t_end` exactly.

        `observer(solver)` is called after each step. It may read the solver, save it or change
        its terms. If it returns True, the run ends there. Another true value does so too, with a
        warning, since it is more likely the result of some call, such as a file's `write`.
        """
        t_end, steps = number("t_end", t_end), count("steps", steps, 64)
        self._require_at_rest()
        self._warn(self._kernel.advance(t_end, steps, self._bind(observer)))

    @_exclusive
    def integrate(
        self,
        t_end: float,
        rtol: float | None = None,
        atol: float = 0.0,
        *,
        observer: Observer | None = None,
    ) -> None:
        """Integrates to `t_end`, forward or backward, with steps of its own choosing.

        It aims at an error in ψ of atol + rtol·|ψ| at the end, in root mean square. By default
        rtol is 1e-6, or 1e-4 in float32. The observer is as in `advance`.
        """
        if rtol is None:
            rtol = 1e-4 if self.dtype == np.float32 else 1e-6
        arguments = number("t_end", t_end), number("rtol", rtol), number("atol", atol)
        self._require_at_rest()
        self._kernel.integrate(*arguments, self._bind(observer))

    @_exclusive
    def set_max_step(self, h: float | None) -> None:
        """`integrate` takes no longer step, and so misses no longer pulse. None lifts the limit.

        So do 0 and infinity.
        """
        self._put(("max step", 0), Entry("set_max_step", (step_length("h", h),)))

    @_exclusive
    def set_first_step(self, h: float) -> None:
        """Suggests the next step of `integrate`. 0 leaves it to the solver."""
        self._kernel.set_first_step(number("h", h))

    @_exclusive
    def set_step_limit(self, limit: int) -> None:
        """Limits the steps that one call of `integrate` may try. The default is a million."""
        self._put(("step limit", 0), Entry("set_step_limit", (count("limit", limit, 64),)))

    # Diagnostics

    @property
    @_exclusive
    def statistics(self) -> Statistics:
        """The work done so far."""
        return Statistics(*self._kernel.statistics())

    @_exclusive
    def energy(self) -> Energy:
        """The energy of all components now, and its parts."""
        return Energy(*self._kernel.energy())

    @_exclusive
    def moments(self, component: int = 0) -> Moments:
        """The means and variances of one component of ψ and ψ′."""
        return Moments(*self._kernel.moments(count("component", component)))

    @_exclusive
    def spectrum(self, width: float, bins: int, component: int = 0) -> Spectrum:
        """Bin j holds the modes whose |k| is nearest to j · width, and the last all beyond too."""
        rows = np.empty((len(Spectrum._fields), count("bins", bins)))
        self._kernel.spectrum(count("component", component), number("width", width), rows)
        return Spectrum(*rows)

    @_exclusive
    def spectrum_between(self, edges: ArrayLike, component: int = 0) -> Spectrum:
        """Bin j holds the modes with edges[j] ≤ |k| < edges[j + 1]."""
        edges = numbers("edges", edges)
        rows = np.empty((len(Spectrum._fields), max(len(edges) - 1, 0)))
        self._kernel.spectrum_between(count("component", component), edges, rows)
        return Spectrum(*rows)

    @_exclusive
    def check_step(self, h: float, rtol: float) -> Resolution:
        """Tells whether the grid and steps of `h` resolve the field to `rtol`, and warns if not."""
        resolution, warning = self._kernel.check_step(number("h", h), number("rtol", rtol))
        warn(warning)
        return Resolution(*resolution)

    @_exclusive
    def _resolution(self, h: float) -> Resolution:
        """The same without a warning."""
        return Resolution(*self._kernel.check_step(h, 1)[0])

    # Checkpoints

    @_exclusive
    def save(self) -> bytes:
        """A checkpoint of the run, in the format that C, Fortran and Rust read."""
        return self._kernel.save()

    @_exclusive
    def restore(self, checkpoint: bytes | bytearray | memoryview) -> None:
        """Continues a saved run. This solver must have been set up for the same problem."""
        self._require_at_rest()
        self._kernel.restore(bytes(memoryview(checkpoint)))

    @_exclusive
    def __getstate__(self) -> tuple[Any, ...]:
        slots = inspect.getmembers(type(self), inspect.ismemberdescriptor)
        others = {name: getattr(self, name) for name, _ in slots if hasattr(self, name)}
        others |= {name: value for name, value in vars(self).items() if name not in _OWN}
        record = dict(self._kernel.record)
        return self._options, self._grid, self._room, record, self.save(), others

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        options, grid, room, record, checkpoint, *others = state
        self._open(options, grid, room, record)
        for name, value in dict(*others).items():
            object.__setattr__(self, name, value)
        # Restoring calls the laws. One may be a method of an object that is still being unpickled.
        if self._kernel.laws:
            self._unopened = checkpoint
        else:
            self._kernel.restore(checkpoint)

    def _open(self, options: Options, grid: Grid, room: Room, record: dict[Key, Entry]) -> None:
        self._gate = _native.Gate()
        self._options, self._grid, self._room = options, grid, room
        self._kernel: _native.Kernel = _kernel.build(options, grid, room, record)
        self._unopened = None
        self._has_warned = False

    def _add(self, kind: str, entry: Entry) -> int:
        index = sum(key[0] == kind for key in self._kernel.record)
        self._put((kind, index), entry)
        return index

    def _require_at_rest(self) -> None:
        if self._gate.depth > 1:
            raise BusyError("A running solver cannot be stepped, or be given another state.")

    def _put(self, key: Key, entry: Entry) -> None:
        """Makes a call, first moving the run to a larger kernel if there is no room for it."""
        kernel, record = self._kernel, self._kernel.record
        room = self._room.holding(needed_room((record | {key: entry}).values()))
        room = room._replace(fields=min(room.fields, room.terms))
        if room != self._room:
            if self._gate.depth > 1:
                raise BusyError("A running solver cannot grow: give it room when it is made.")
            kernel = _kernel.build(self._options, self._grid, room, record)
            kernel.restore(self._kernel.save())
        _kernel.put(kernel, key, entry)
        self._kernel, self._room = kernel, room

    def _warn(self, message: str | None) -> None:
        self._has_warned |= message is not None
        warn(message)

    def _set_law(self, kind: str, method: str, owner: int, *parameters: object) -> None:
        self._put((kind, owner), Entry(method, (owner, *parameters)))

    def _entry(self, kind: str, index: int) -> Entry:
        entry = self._kernel.record.get((kind, index))
        if entry is None:
            raise InputError(f"The {kind} id {index} is unknown.")
        return entry

    def _bind(self, observer: Observer | None) -> Callable[[], object] | None:
        require_callable("observer", observer, or_none=True)
        if observer is None:
            return None

        def asks_to_stop() -> bool:
            answer = observer(self)
            stops = bool(answer)
            if stops and not isinstance(answer, bool | np.bool_):
                warn(
                    f"The observer ended the run at t = {self.t:g} by returning a true value of "
                    f"type {type(answer).__name__}. Return None to go on, or True to stop."
                )
            return stops

        return asks_to_stop
