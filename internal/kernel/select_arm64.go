package kernel

// Every processor that runs Go's arm64 port has NEON.
func vectorKernels() []*Kernel { return []*Kernel{neonKernel} }
