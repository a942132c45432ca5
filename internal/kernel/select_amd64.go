package kernel

import "golang.org/x/sys/cpu"

func vectorKernels() (kernels []*Kernel) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		kernels = append(kernels, &Kernel{
			"avx512", bitsAVX512, boxMullerAVX512, thresholdsAVX512, uniformsAVX512,
			normsAVX512, proposeSphereAVX512, proposeEllipseAVX512, acceptAVX512,
			proposePointsAVX512, sumsAVX512, proposeRadiiAVX512, cubedPolynomialAVX512,
			logAVX512, expAVX512, sqrtAVX512, affineAVX512,
		})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, &Kernel{
			"avx2", bitsAVX2, boxMullerAVX2, thresholdsAVX2, uniformsAVX2,
			normsAVX2, proposeSphereAVX2, proposeEllipseAVX2, acceptAVX2,
			proposePointsAVX2, sumsAVX2, proposeRadiiAVX2, cubedPolynomialAVX2,
			logAVX2, expAVX2, sqrtAVX2, affineAVX2,
		})
	}
	return kernels
}
