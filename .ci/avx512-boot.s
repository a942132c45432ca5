# The whole firmware of with-avx512's guest: a 64 KiB ROM that enters Linux by the PVH protocol
# (xen/include/public/arch-x86/hvm/start_info.h). With no BIOS, disk or decompression to emulate,
# the boot is short. with-avx512 defines ENTRY, KERNEL, INITRD, INITRD_SIZE and RAM_SIZE.
	.set ROM, 0xf0000

	.code16
rom:	lgdtl %cs:gdt_pointer - rom
	mov $0x11, %eax			# protected mode
	mov %eax, %cr0
	ljmpl $8, $ROM + flat - rom

	.code32
flat:	mov $16, %eax
	mov %eax, %ds
	mov %eax, %es
	mov %eax, %ss
	# Bochs 2.7 maps blocks of RAM in order of first use, yet loads an image as if its blocks
	# were adjacent. Using them first, in order, makes that true.
	mov $KERNEL, %esi
1:	mov (%esi), %eax
	add $4096, %esi
	cmp $INITRD + INITRD_SIZE + 4096, %esi
	jb 1b
	mov $ROM + start_info - rom, %ebx
	mov $ENTRY, %eax
	jmp *%eax

	.balign 8
gdt:	.quad 0, 0x00cf9b000000ffff, 0x00cf93000000ffff	# null, code, data
gdt_pointer:
	.word 23
	.long ROM + gdt - rom

	.balign 8
start_info:
	.long 0x336ec578, 1, 0, 1	# magic, version, flags, one module
	.quad ROM + module - rom, ROM + command_line - rom, 0, ROM + memory_map - rom
	.long 2, 0			# entries in the memory map
module:	.quad INITRD, INITRD_SIZE, 0, 0
memory_map:				# start, size, 1 for RAM
	.quad 0, 0x9f000, 1
	.quad 0x100000, RAM_SIZE - 0x100000, 1
command_line:
	.incbin "command-line"
	.byte 0

	.code16
	.org 0xfff0			# the reset vector
	jmp rom
	.org 0x10000
