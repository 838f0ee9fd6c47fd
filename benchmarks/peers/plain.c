/* The workload and nothing else, in plain C. The command line defines its periods, fade and gamma.
   A block is painted in planes, so that it vectorises. Gamma is done in whichever way is faster for the target. */

#include <math.h>
#include <stdint.h>

enum { BLOCK = 512 };

#ifdef __AVX2__ /* a polynomial, which includes the rounding */

typedef float shade;
static const float FULL_SHADE = 1, terms[] = {GAMMA_TERMS};

static inline void write_bytes(uint8_t *restrict out, shade planes[3][BLOCK], int count)
{
    uint8_t bytes[3][BLOCK];
    for (int i = 0; i < count; i++)
        for (int color = 0; color < 3; color++) {
            float level = terms[0];
            for (unsigned k = 1; k < sizeof terms / sizeof *terms; k++)
                level = level * planes[color][i] + terms[k];
            bytes[color][i] = (int)level;
        }
    for (int i = 0; i < count; i++)
        for (int color = 0; color < 3; color++)
            *out++ = bytes[color][i];
}

#else /* a table */

typedef int32_t shade;
enum { FULL_SHADE = 65535 };
static uint8_t byte_of[FULL_SHADE + 1];

__attribute__((constructor)) static void fill_table(void)
{
    for (int step = 0; step <= FULL_SHADE; step++)
        byte_of[step] = 255 * pow((step + 0.5) / FULL_SHADE, GAMMA) + 0.5;
}

static inline void write_bytes(uint8_t *restrict out, shade planes[3][BLOCK], int count)
{
    for (int i = 0; i < count; i++)
        for (int color = 0; color < 3; color++)
            *out++ = byte_of[planes[color][i]];
}

#endif

/* Not constants, or GCC turns each clamp into branches and the loops stay scalar. */
float black = 0, full = 1;

static inline float lower(float a, float b) { return a < b ? a : b; }
static inline float higher(float a, float b) { return a > b ? a : b; }
static inline float saturate(float value) { return lower(higher(value, black), full); }

struct frame {
    float hue_per_pixel, hue_shift; /* in sixths of a turn */
    float scale;                    /* from a value to a shade, with the fade */
};

/* Pixels from `start` up to `stop`, over which the comet is `level` at first and then rises by `slope`. */
static inline void paint(uint8_t *restrict out, int start, int stop, struct frame f, float level, float slope)
{
    shade planes[3][BLOCK];
    for (int first = start; first < stop; first += BLOCK) {
        int count = stop - first < BLOCK ? stop - first : BLOCK;
        for (int i = 0; i < count; i++) {
            float hue = (first + i) * f.hue_per_pixel + f.hue_shift;
            hue += hue >= 6 ? -6 : 0;
            float red = saturate(fabsf(hue - 3) - 1);
            float green = saturate(2 - fabsf(hue - 2));
            float blue = saturate(2 - fabsf(hue - 4));
            if (level != 0 || slope != 0) {
                float comet = level + slope * (first - start + i);
                red = lower(red + comet, full);
                green = lower(green + comet, full);
                blue = lower(blue + comet, full);
            }
            planes[0][i] = red * f.scale;
            planes[1][i] = green * f.scale;
            planes[2][i] = blue * f.scale;
        }
        write_bytes(out + 3 * first, planes, count);
    }
}

static void render(uint8_t *out, int pixels, double t)
{
    struct frame f = {6.0 / pixels, 6 - 6 * fmod(t / RAINBOW_PERIOD_S, 1), FULL_SHADE * t / FADE_S};
    double place = pixels * fmod(t / COMET_PERIOD_S, 1);
    int head = place, length = pixels / 10, end = head + 1 - length, entered = (head + 1) % pixels;
    float fraction = place - head, slope = 1.0f / length, dimmest = (1 - fraction) * slope;
    if (end >= 0) {
        paint(out, 0, end, f, 0, 0);
        paint(out, end, head + 1, f, dimmest, slope);
        paint(out, head + 1, pixels, f, 0, 0);
    } else {
        paint(out, 0, head + 1, f, dimmest - end * slope, slope);
        paint(out, head + 1, pixels + end, f, 0, 0);
        paint(out, pixels + end, pixels, f, dimmest, slope);
    }
    paint(out, entered, entered + 1, f, fraction, 0);
}

/* Renders at each of `times`, so that Python's call is not counted against a frame. */
void render_each(uint8_t *out, int pixels, const double *times, int count)
{
    for (int i = 0; i < count; i++)
        render(out, pixels, times[i]);
}
