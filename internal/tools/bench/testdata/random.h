// The C peers' random draws: xoshiro256++, and a ziggurat of 256 layers for normals.
#include <math.h>
#include <stdint.h>

static uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 12345};

static inline uint64_t rol(uint64_t x, int k) { return x << k | x >> (64 - k); }

static inline uint64_t next(void) {
  uint64_t r = rol(s[0] + s[3], 23) + s[0], t = s[1] << 17;
  s[2] ^= s[0]; s[3] ^= s[1]; s[1] ^= s[2]; s[0] ^= s[3]; s[2] ^= t; s[3] = rol(s[3], 45);
  return r;
}

static inline double unif(void) { return ((next() >> 11) + .5) * 0x1p-53; }

// The layers' edges and heights, the start of the tail, and a layer's area.
static double X[257], F[257];
static const double R = 3.6541528853610088, V = 0.00492867323399;

static inline double normal(void) {
  for (;;) {
    uint64_t b = next();
    int i = b & 255;
    double x = (double)((int64_t)b >> 11) * 0x1p-52 * X[i];
    if (__builtin_expect(fabs(x) < X[i + 1], 1)) return x;
    if (i == 0) {
      double a, e;
      do { a = -log(unif()) / R; e = -log(unif()); } while (2 * e < a * a);
      return x < 0 ? -R - a : R + a;
    }
    if (F[i + 1] + (F[i] - F[i + 1]) * unif() < exp(-x * x / 2)) return x;
  }
}

static void build_ziggurat(void) {
  X[0] = V / exp(-R * R / 2);
  X[1] = R;
  for (int i = 2; i < 256; i++) X[i] = sqrt(-2 * log(V / X[i - 1] + exp(-X[i - 1] * X[i - 1] / 2)));
  for (int i = 0; i <= 256; i++) F[i] = exp(-X[i] * X[i] / 2);
}
