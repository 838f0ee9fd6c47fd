"""The parameters of one playing of a clip, if they are not simply those that the show states."""

from luxcue.effects.kernel cimport Kernel
from luxcue.effects.modulators cimport ClipTime, LiveValues, Modulator

from luxcue.effects.kernel import PERIODS
from luxcue.effects.seeds import AUTO
from luxcue.errors import InputError
from luxcue.values.color import WHITE


cdef class ClipParameters:
    """A clip's kernel is shared and never changed. So a playing gets its own if any parameter differs, or can."""

    def __init__(self, clip, Kernel shared, LiveValues live, unsigned int seed):
        self.clip, self.kernel, self.live, self.seed = clip, shared, live, seed
        self.arguments, self.overrides = dict(clip.arguments), {}
        self.group_modulators()
        if clip.modulators or clip.has_auto_seed or shared.has_state:
            self.build(self.arguments)

    cdef int group_modulators(self) except -1:
        """Finds those that `apply` gives to the kernel, the `level` of the whole clip, and a stagger's `factors`.

        A factor differs from part to part, but only multiplies the picture. So the kernel is not run for each part.
        """
        clip = self.clip
        modulators = [each for each in clip.modulators if each.name not in self.overrides]
        self.level, self.factors = clip.level_modulator, []
        if clip.stagger is not None:
            for each in modulators if clip.kernel.scales_with_color else ():
                if each.name == "color" and each.clocks:
                    self.factors.append(each)
                    self.arguments["color"] = WHITE
            if self.level is not None and self.level.clocks:
                self.factors.append(self.level)
                self.level = None
        self.modulators = [each for each in modulators if each not in self.factors]
        self.follows_time = any([each.clocks for each in self.modulators])
        return 0

    cdef int build(self, dict arguments) except -1:
        arguments = {name: self.seed if value is AUTO else value for name, value in arguments.items()}
        self.kernel = self.clip.effect.kernel(self.clip.target.geometry, arguments)
        self.arguments, self.owns_kernel = arguments, True
        return 0

    cdef int apply(self, const ClipTime* time) except -1:
        """Gives the kernel the modulators' values."""
        cdef Modulator modulator
        for modulator in self.modulators:
            value = modulator.read(time, self.live)
            if value != self.arguments[modulator.name]:
                self.arguments[modulator.name] = value
                self.kernel.set(modulator.name, value)
        return 0

    cdef int override(self, dict values) except -1:
        """Takes the values that the `set` action has given. They replace modulators too."""
        changed = {name: value for name, value in values.items() if self.arguments[name] is not value}
        has_new_names, self.overrides = values.keys() != self.overrides.keys(), values
        if has_new_names:
            self.group_modulators()
        if self.owns_kernel and all([can_set(self, name, value) for name, value in changed.items()]):
            for name, value in changed.items():
                self.arguments[name] = value
                self.kernel.set(name, value)
        elif changed:
            try:
                self.build(self.arguments | values)
            except InputError:  # if the effect refuses this combination, the last kernel stays
                pass
        return 0

    cdef double retime(self, double t, const ClipTime* time) except -1:
        """Takes the variables that set a pace or a text. Returns the effect's time that keeps the phase of time `t`."""
        cdef Modulator modulator
        for modulator in self.modulators:
            if modulator.keeps_phase and (value := modulator.read(time, self.live)) != self.arguments[modulator.name]:
                self.arguments[modulator.name] = value
                t = self.kernel.retime(t, modulator.name, value)
        return t

    cdef double scale_period(self, double t, double factor) except? -1:
        """Like `retime`, for the `set` action. `override` then gives the exact value."""
        for name in PERIODS:
            if isinstance(self.arguments.get(name), float):
                if not self.owns_kernel:
                    self.build(self.arguments)
                self.arguments[name] *= factor
                return self.kernel.retime(max(t, 0.0), name, self.arguments[name])
        return t if self.kernel.has_state else t * factor

    cdef void bound(self, const ClipTime* time, double* remaining) noexcept:
        """See `Modulator.bound`."""
        cdef Modulator modulator
        for modulator in self.modulators:
            modulator.bound(time, remaining)
        if self.level is not None:
            self.level.bound(time, remaining)


cdef bint can_set(ClipParameters parameters, str name, value) except -1:
    """False if the value may need another kind of kernel, as a choice, a list or a colour in place of none may."""
    if parameters.kernel.has_state:
        return True
    if value is None or value is AUTO or parameters.arguments[name] is None or name == "colors":
        return False
    return name in parameters.clip.effect.movable
