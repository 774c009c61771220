//! The back ends for x86-64: AVX2 with FMA, and AVX-512.

use std::mem::offset_of;

use iced_x86::Code::{self, *};
use iced_x86::Register::{
    self, AL, K1, R8, R9, R10, R11, RAX, RBX, RCX, RDI, RDX, RSI, XMM0, YMM0, ZMM0,
};
use iced_x86::{Encoder, Instruction, OpKind};

use super::assembly::{self, Address, Assembly, Backend, Context, GROUP_LEN, Operand};
use crate::engine::cpu::arithmetic::Primitive;

pub const AVX2: Backend = Backend {
    name: "AVX2",
    vector_bytes: 32,
    registers: 16,
    reads_memory: true,
    encode: |body| encode(body, false),
};

pub const AVX512: Backend = Backend {
    name: "AVX-512",
    vector_bytes: 64,
    registers: 32,
    reads_memory: true,
    encode: |body| encode(body, true),
};

// The first four hold the function's arguments. A function may change all of these, and RAX.
const CONTEXT: Register = RDI;
const MEMORY: Register = RSI;
const LIST: Register = RDX;
const LIST_END: Register = RCX;
/// For each member of the group, the memory's address plus the offset of its vector.
const MEMBERS: [Register; GROUP_LEN] = [R8, R9, R10, R11];

#[derive(Clone, Copy, PartialEq)]
enum Arg {
    Reg(Register),
    Mem(Register, usize),
    Byte(u8),
}
use Arg::{Byte, Mem, Reg};

/// An instruction's AVX2 form and its AVX-512 form.
type Forms = [Code; 2];

const LOAD: Forms = [VEX_Vmovups_ymm_ymmm256, EVEX_Vmovups_zmm_k1z_zmmm512];
const STORE: Forms = [VEX_Vmovups_ymmm256_ymm, EVEX_Vmovups_zmmm512_k1z_zmm];
const ROUND: Forms = [
    VEX_Vroundps_ymm_ymmm256_imm8,
    EVEX_Vrndscaleps_zmm_k1z_zmmm512b32_imm8_sae,
];
const COMPARE: Forms = [
    VEX_Vcmpps_ymm_ymm_ymmm256_imm8,
    EVEX_Vcmpps_kr_k1_zmm_zmmm512b32_imm8_sae,
];

/// A primitive's instruction, and its immediate operand if it has one.
#[rustfmt::skip]
fn instruction(primitive: Primitive) -> (Forms, Option<u8>) {
    let forms = match primitive {
        Primitive::Floor => return (ROUND, Some(9)),
        Primitive::RoundEven => return (ROUND, Some(8)),
        Primitive::Equal => return (COMPARE, Some(0)),
        Primitive::Less => return (COMPARE, Some(17)),
        Primitive::LessOrEqual => return (COMPARE, Some(18)),
        Primitive::Add => [VEX_Vaddps_ymm_ymm_ymmm256, EVEX_Vaddps_zmm_k1z_zmm_zmmm512b32_er],
        Primitive::Sub => [VEX_Vsubps_ymm_ymm_ymmm256, EVEX_Vsubps_zmm_k1z_zmm_zmmm512b32_er],
        Primitive::Mul => [VEX_Vmulps_ymm_ymm_ymmm256, EVEX_Vmulps_zmm_k1z_zmm_zmmm512b32_er],
        Primitive::Div => [VEX_Vdivps_ymm_ymm_ymmm256, EVEX_Vdivps_zmm_k1z_zmm_zmmm512b32_er],
        Primitive::Sqrt => [VEX_Vsqrtps_ymm_ymmm256, EVEX_Vsqrtps_zmm_k1z_zmmm512b32_er],
        Primitive::MulAdd => [VEX_Vfmadd213ps_ymm_ymm_ymmm256, EVEX_Vfmadd213ps_zmm_k1z_zmm_zmmm512b32_er],
        Primitive::Min => [VEX_Vminps_ymm_ymm_ymmm256, EVEX_Vminps_zmm_k1z_zmm_zmmm512b32_sae],
        Primitive::Max => [VEX_Vmaxps_ymm_ymm_ymmm256, EVEX_Vmaxps_zmm_k1z_zmm_zmmm512b32_sae],
        Primitive::ToInt => [VEX_Vcvttps2dq_ymm_ymmm256, EVEX_Vcvttps2dq_zmm_k1z_zmmm512b32_sae],
        Primitive::ToFloat => [VEX_Vcvtdq2ps_ymm_ymmm256, EVEX_Vcvtdq2ps_zmm_k1z_zmmm512b32_er],
        Primitive::IntAdd => [VEX_Vpaddd_ymm_ymm_ymmm256, EVEX_Vpaddd_zmm_k1z_zmm_zmmm512b32],
        Primitive::IntSub => [VEX_Vpsubd_ymm_ymm_ymmm256, EVEX_Vpsubd_zmm_k1z_zmm_zmmm512b32],
        Primitive::IntMul => [VEX_Vpmulld_ymm_ymm_ymmm256, EVEX_Vpmulld_zmm_k1z_zmm_zmmm512b32],
        Primitive::IntGreater => [VEX_Vpcmpgtd_ymm_ymm_ymmm256, EVEX_Vpcmpgtd_kr_k1_zmm_zmmm512b32],
        Primitive::IntEqual => [VEX_Vpcmpeqd_ymm_ymm_ymmm256, EVEX_Vpcmpeqd_kr_k1_zmm_zmmm512b32],
        Primitive::And => [VEX_Vandps_ymm_ymm_ymmm256, EVEX_Vandps_zmm_k1z_zmm_zmmm512b32],
        Primitive::AndNot => [VEX_Vandnps_ymm_ymm_ymmm256, EVEX_Vandnps_zmm_k1z_zmm_zmmm512b32],
        Primitive::Or => [VEX_Vorps_ymm_ymm_ymmm256, EVEX_Vorps_zmm_k1z_zmm_zmmm512b32],
        Primitive::Xor => [VEX_Vxorps_ymm_ymm_ymmm256, EVEX_Vxorps_zmm_k1z_zmm_zmmm512b32],
        Primitive::ShiftLeft => [VEX_Vpsllvd_ymm_ymm_ymmm256, EVEX_Vpsllvd_zmm_k1z_zmm_zmmm512b32],
        Primitive::ShiftRight => [VEX_Vpsrlvd_ymm_ymm_ymmm256, EVEX_Vpsrlvd_zmm_k1z_zmm_zmmm512b32],
        Primitive::SignedShiftRight => [VEX_Vpsravd_ymm_ymm_ymmm256, EVEX_Vpsravd_zmm_k1z_zmm_zmmm512b32],
        Primitive::Select => [VEX_Vblendvps_ymm_ymm_ymmm256_ymm, EVEX_Vpternlogd_zmm_k1z_zmm_zmmm512b32_imm8],
    };
    (forms, None)
}

fn encode(body: &[Assembly], is_avx512: bool) -> Option<Vec<u8>> {
    let mut code = Assembler {
        encoder: Encoder::new(64),
        is_avx512,
        len: 0,
        jumps: Vec::new(),
        has_failed: false,
    };
    for (index, &member) in MEMBERS.iter().enumerate() {
        code.emit(Movzx_r64_rm16, &[Reg(member), Mem(LIST, 2 * index)]);
        code.emit(Add_r64_rm64, &[Reg(member), Reg(MEMORY)]);
    }
    // These are the jump of each open branch, and the start of each open loop.
    let mut open = Vec::new();
    for &instruction in body {
        code.instruction(instruction, &mut open)?;
    }
    code.emit(Lea_r64_m, &[Reg(LIST), Mem(LIST, 2 * GROUP_LEN)]);
    code.emit(Cmp_r64_rm64, &[Reg(LIST), Reg(LIST_END)]);
    code.jump_back(Jb_rel32_64, 0);
    code.leave();
    code.finish()
}

struct Assembler {
    encoder: Encoder,
    is_avx512: bool,
    len: usize,
    /// The end of each forward jump, and its target.
    jumps: Vec<(usize, usize)>,
    has_failed: bool,
}

impl Assembler {
    fn instruction(&mut self, instruction: Assembly, open: &mut Vec<usize>) -> Option<()> {
        match instruction {
            Assembly::Load { out, from } => self.vector(LOAD, &[self.reg(out), self.mem(from)]),
            Assembly::Store { to, value } => self.vector(STORE, &[self.mem(to), self.reg(value)]),
            Assembly::Compute {
                primitive,
                out,
                operands,
            } => self.compute(
                primitive,
                self.reg(out),
                operands.map(|it| self.operand(it)),
            ),
            Assembly::Table { out, index } => self.table(self.reg(out), index),
            Assembly::If { mask } => {
                self.test(self.reg(mask));
                open.push(self.jump_forward(Je_rel32_64));
            }
            Assembly::EndIf => self.land(open.pop()?),
            Assembly::Loop => open.push(self.len),
            Assembly::EndLoop { mask } => self.end_loop(self.reg(mask), open.pop()?),
        }
        Some(())
    }

    fn compute(&mut self, primitive: Primitive, out: Arg, [a, b, c]: [Arg; 3]) {
        use Primitive::{Equal, IntEqual, IntGreater, Less, LessOrEqual};
        let (forms, immediate) = instruction(primitive);
        let gives_bits = self.is_avx512
            && matches!(
                primitive,
                Less | LessOrEqual | Equal | IntGreater | IntEqual
            );
        match primitive {
            Primitive::MulAdd => self.mul_add(forms, out, [a, b, c]),
            Primitive::Select if self.is_avx512 => self.select_bits(forms, out, [a, b, c]),
            Primitive::Select => self.vector(forms, &[out, c, b, a]),
            _ => {
                let mut args = [if gives_bits { Reg(K1) } else { out }, a, b, b];
                args[1 + primitive.arity()] = Byte(immediate.unwrap_or_default());
                let count = 1 + primitive.arity() + immediate.iter().len();
                self.vector(forms, &args[..count]);
            }
        }
        if gives_bits {
            self.emit(EVEX_Vpmovm2d_zmm_kr, &[out, Reg(K1)]);
        }
    }

    /// The instruction overwrites one of its operands, and its three forms differ in which.
    #[rustfmt::skip]
    fn mul_add(&mut self, addend_last: Forms, out: Arg, [a, b, c]: [Arg; 3]) {
        let into_addend = [VEX_Vfmadd231ps_ymm_ymm_ymmm256, EVEX_Vfmadd231ps_zmm_k1z_zmm_zmmm512b32_er];
        let factor_last = [VEX_Vfmadd132ps_ymm_ymm_ymmm256, EVEX_Vfmadd132ps_zmm_k1z_zmm_zmmm512b32_er];
        if out == c {
            return self.vector(into_addend, &[out, a, b]);
        }
        let (a, b) = if out == b { (b, a) } else { (a, b) };
        if out != a {
            self.vector(LOAD, &[out, a]);
        }
        match b {
            Mem(..) => self.vector(factor_last, &[out, c, b]),
            _ => self.vector(addend_last, &[out, b, c]),
        }
    }

    /// `vpternlogd` computes any function of three bits, which its truth table gives. It overwrites
    /// its first operand, and only its last may be in memory.
    fn select_bits(&mut self, forms: Forms, out: Arg, [mask, on, off]: [Arg; 3]) {
        let (args, [mask, on, off]) = match () {
            _ if out == off => ([mask, on], [0xcc, 0xaa, 0xf0]),
            _ if out == on => ([mask, off], [0xcc, 0xf0, 0xaa]),
            _ => {
                if out != mask {
                    self.vector(LOAD, &[out, mask]);
                }
                ([off, on], [0xf0, 0xaa, 0xcc])
            }
        };
        self.vector(
            forms,
            &[out, args[0], args[1], Byte(mask & on | !mask & off)],
        );
    }

    #[rustfmt::skip]
    fn table(&mut self, out: Arg, index: assembly::Register) {
        let last_entry = Mem(CONTEXT, offset_of!(Context, last_entry));
        let truncate = [VEX_Vcvttss2si_r64_xmmm32, EVEX_Vcvttss2si_r64_xmmm32_sae];
        self.vector(truncate, &[Reg(RAX), Reg(XMM0 + u32::from(index))]);
        // The comparison is unsigned, so it also catches a negative index.
        self.emit(Cmp_r64_rm64, &[Reg(RAX), last_entry]);
        self.emit(Cmova_r64_rm64, &[Reg(RAX), last_entry]);
        self.emit(Shl_rm64_imm8, &[Reg(RAX), Byte(2)]);
        self.emit(Add_r64_rm64, &[Reg(RAX), Mem(CONTEXT, offset_of!(Context, table))]);
        self.vector([VEX_Vbroadcastss_ymm_m32, EVEX_Vbroadcastss_zmm_k1z_xmmm32], &[out, Mem(RAX, 0)]);
    }

    /// Sets the zero flag if no lane of the mask is on.
    fn test(&mut self, mask: Arg) {
        if self.is_avx512 {
            self.emit(EVEX_Vpmovd2m_kr_zmm, &[Reg(K1), mask]);
            self.emit(VEX_Kortestw_kr_kr, &[Reg(K1), Reg(K1)]);
        } else {
            self.emit(VEX_Vtestps_ymm_ymmm256, &[mask, mask]);
        }
    }

    fn end_loop(&mut self, mask: Arg, start: usize) {
        self.test(mask);
        let exit = self.jump_forward(Je_rel32_64);
        self.emit(Dec_rm32, &[Mem(CONTEXT, offset_of!(Context, countdown))]);
        self.jump_back(Jne_rel32_64, start);
        // An odd number of pushes aligns the stack for the call.
        let [a, b, c, d] = MEMBERS;
        let saved = [CONTEXT, MEMORY, LIST, LIST_END, a, b, c, d, RBX];
        for register in saved {
            self.emit(Push_r64, &[Reg(register)]);
        }
        self.emit(VEX_Vzeroupper, &[]);
        self.emit(Call_rm64, &[Mem(CONTEXT, offset_of!(Context, poll))]);
        for register in saved.into_iter().rev() {
            self.emit(Pop_r64, &[Reg(register)]);
        }
        self.emit(Test_rm8_r8, &[Reg(AL), Reg(AL)]);
        self.jump_back(Je_rel32_64, start);
        self.leave();
        self.land(exit);
    }

    /// Clearing the upper halves of the registers keeps later SSE code from stalling.
    fn leave(&mut self) {
        self.emit(VEX_Vzeroupper, &[]);
        self.emit(Retnq, &[]);
    }

    fn reg(&self, number: assembly::Register) -> Arg {
        Reg(if self.is_avx512 { ZMM0 } else { YMM0 } + u32::from(number))
    }

    fn mem(&self, Address { index, member }: Address) -> Arg {
        let base = member.map_or(MEMORY, |member| MEMBERS[usize::from(member)]);
        Mem(base, index * if self.is_avx512 { 64 } else { 32 })
    }

    fn operand(&self, operand: Operand) -> Arg {
        match operand {
            Operand::Register(number) => self.reg(number),
            Operand::Memory(address) => self.mem(address),
        }
    }

    fn vector(&mut self, forms: Forms, args: &[Arg]) {
        self.emit(forms[usize::from(self.is_avx512)], args);
    }

    fn emit(&mut self, code: Code, args: &[Arg]) {
        let mut instruction = Instruction::new();
        instruction.set_code(code);
        for (position, &arg) in (0..).zip(args) {
            match arg {
                Reg(register) => instruction.set_op_register(position, register),
                Mem(base, offset) => {
                    instruction.set_op_kind(position, OpKind::Memory);
                    instruction.set_memory_base(base);
                    instruction.set_memory_displacement64(offset as u64);
                    // The encoder widens the offset if it needs more than a byte.
                    instruction.set_memory_displ_size(1);
                }
                Byte(byte) => {
                    instruction.set_op_kind(position, OpKind::Immediate8);
                    instruction.set_immediate8(byte);
                }
            }
        }
        self.push(Some(instruction));
    }

    fn push(&mut self, instruction: Option<Instruction>) {
        match instruction.and_then(|it| self.encoder.encode(&it, self.len as u64).ok()) {
            Some(len) => self.len += len,
            None => self.has_failed = true,
        }
    }

    fn jump_back(&mut self, code: Code, target: usize) {
        self.push(Instruction::with_branch(code, target as u64).ok());
    }

    /// Returns what `land` needs.
    fn jump_forward(&mut self, code: Code) -> usize {
        self.jump_back(code, 0);
        self.len
    }

    fn land(&mut self, jump: usize) {
        self.jumps.push((jump, self.len));
    }

    fn finish(mut self) -> Option<Vec<u8>> {
        let mut bytes = Some(self.encoder.take_buffer()).filter(|_| !self.has_failed)?;
        for (end, target) in self.jumps {
            let distance = i32::try_from(target - end).ok()?;
            bytes[end - 4..end].copy_from_slice(&distance.to_le_bytes());
        }
        Some(bytes)
    }
}
