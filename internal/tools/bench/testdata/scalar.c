// A careful hand-written RWM on N(0, I), with xoshiro256++ and a ziggurat of 256 layers.
// Usage: scalar DIM STEPS. Prints CPU nanoseconds a step, the acceptance rate and the mean squared jump.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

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

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  int d = atoi(argv[1]);
  long steps = atol(argv[2]), taken = 0;
  X[0] = V / exp(-R * R / 2);
  X[1] = R;
  for (int i = 2; i < 256; i++) X[i] = sqrt(-2 * log(V / X[i - 1] + exp(-X[i - 1] * X[i - 1] / 2)));
  for (int i = 0; i <= 256; i++) F[i] = exp(-X[i] * X[i] / 2);

  double *x = malloc(8 * d), *y = malloc(8 * d), scale = 2.38 / sqrt(d), r = 0, jump = 0;
  for (int i = 0; i < d; i++) { x[i] = normal(); r += x[i] * x[i]; }
  clock_t start = clock();
  for (long k = 0; k < steps; k++) {
    double q = 0, j = 0;
    for (int i = 0; i < d; i++) { double z = scale * normal(); y[i] = x[i] + z; q += y[i] * y[i]; j += z * z; }
    if (q <= r || unif() < exp((r - q) / 2)) { double *t = x; x = y; y = t; r = q; taken++; jump += j; }
  }
  printf("%g %g %g\n", 1e9 * (clock() - start) / CLOCKS_PER_SEC / steps, (double)taken / steps, jump / steps);
}
