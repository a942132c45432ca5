// Package usual holds the rule of thumb against which optima and advice are measured.
package usual

// EAR is the acceptance rate that people tune to: the optimum in high dimension, for certain targets.
const EAR = 0.234
