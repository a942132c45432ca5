// A careful hand-written RWM on N(0, I).
// Usage: gaussian DIM STEPS. Prints CPU nanoseconds a step, the acceptance rate and the mean squared jump.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "random.h"

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  int d = atoi(argv[1]);
  long steps = atol(argv[2]), taken = 0;
  build_ziggurat();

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
