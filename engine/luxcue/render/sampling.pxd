from luxcue.effects.uniform_kernel cimport UniformKernel

# Many times, from the latest to the earliest: time i is `latest` - `scale` * delays[i].
cdef struct Times:
    int count
    const double* delays
    double latest
    double scale

cdef void paint_times(UniformKernel kernel, Times times, double duration, float* r, float* g, float* b) noexcept
cdef void paint_shares(UniformKernel stops, int count, float* r, float* g, float* b) noexcept
cdef double steady_for(UniformKernel kernel, Times times, double duration) noexcept
cdef int count_from(Times times, int first, double start) noexcept
