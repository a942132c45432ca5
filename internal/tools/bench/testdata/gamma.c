// A careful hand-written RWM on independent Gamma(2) coordinates. It gives up on a proposal at the first
// coordinate that leaves the support, and takes logarithms only if none does.
// Usage: gamma DIM STEPS SCALE. Prints CPU nanoseconds a step, the acceptance rate and the mean squared jump.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "random.h"

static inline double log_density(const double *x, int d) {
  double sum = 0;
  for (int i = 0; i < d; i++) sum += log(x[i]) - x[i];
  return sum;
}

int main(int argc, char **argv) {
  if (argc != 4) return 2;
  int d = atoi(argv[1]);
  long steps = atol(argv[2]), taken = 0;
  build_ziggurat();

  double *x = malloc(8 * d), *y = malloc(8 * d), scale = atof(argv[3]), jump = 0;
  for (int i = 0; i < d; i++) x[i] = -log(unif() * unif());
  double current = log_density(x, d);
  clock_t start = clock();
  for (long k = 0; k < steps; k++) {
    double j = 0;
    int i;
    for (i = 0; i < d; i++) { double z = scale * normal(); j += z * z; if ((y[i] = x[i] + z) <= 0) break; }
    if (i < d) continue;
    double proposed = log_density(y, d);
    if (proposed >= current || unif() < exp(proposed - current)) { double *t = x; x = y; y = t; current = proposed; taken++; jump += j; }
  }
  printf("%g %g %g\n", 1e9 * (clock() - start) / CLOCKS_PER_SEC / steps, (double)taken / steps, jump / steps);
}
