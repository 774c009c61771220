//! The back end for 64-bit ARM.
//!
//! x0 to x3 hold the function's arguments. x4 to x7 hold, for each member of the group,
//! the memory's address plus the offset of its vector. x9, x10 and v31 are spare.

// The assembler's macro converts each operand, whatever its type.
#![allow(clippy::useless_conversion)]

use std::mem::offset_of;

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use super::assembly::{Address, Assembly, Backend, Context, GROUP_LEN, Operand, Register};
use crate::engine::cpu::arithmetic::Primitive;

pub const NEON: Backend = Backend {
    name: "NEON",
    vector_bytes: 16,
    registers: 23,
    reads_memory: false,
    encode,
};

const MEMORY: u8 = 1;
const FIRST_MEMBER: u8 = 4;

type Assembler = VecAssembler<Aarch64Relocation>;

macro_rules! asm {
    ($code:ident; $($text:tt)+) => { dynasm!($code; .arch aarch64; $($text)+) };
}

/// v8 to v15 are passed over, because a function would have to restore them.
fn vector(register: Register) -> u8 {
    if register < 8 { register } else { register + 8 }
}

fn encode(body: &[Assembly]) -> Option<Vec<u8>> {
    let mut assembler = Assembler::new(0);
    let (code, list_step) = (&mut assembler, 2 * GROUP_LEN as u32);
    asm!(code; ->group:);
    for (member, offset) in (FIRST_MEMBER..).zip((0..list_step).step_by(2)) {
        asm!(code; ldrh w9, [x2, offset]; add X(member), x1, x9);
    }
    // These are the end of each open branch, and the start of each open loop.
    let mut open: Vec<DynamicLabel> = Vec::new();
    for &instruction in body {
        encode_instruction(code, instruction, &mut open)?;
    }
    asm!(code; add x2, x2, list_step; cmp x2, x3; b.lo ->group; ret);
    assembler.finalize().ok()
}

fn encode_instruction(
    code: &mut Assembler,
    instruction: Assembly,
    open: &mut Vec<DynamicLabel>,
) -> Option<()> {
    match instruction {
        Assembly::Load { out, from } => {
            let (base, offset) = locate(code, from)?;
            asm!(code; ldr Q(vector(out)), [XSP(base), offset]);
        }
        Assembly::Store { to, value } => {
            let (base, offset) = locate(code, to)?;
            asm!(code; str Q(vector(value)), [XSP(base), offset]);
        }
        Assembly::Compute {
            primitive,
            out,
            operands,
        } => {
            let [a, b, c] = operands.map(|operand| match operand {
                Operand::Register(register) => Some(vector(register)),
                Operand::Memory(_) => None,
            });
            compute(code, primitive, vector(out), [a?, b?, c?]);
        }
        Assembly::Table { out, index } => asm!(code
            ; fcvtzu x9, S(vector(index))
            ; ldr x10, [x0, offset_of!(Context, last_entry) as u32]
            ; cmp x9, x10
            ; csel x9, x9, x10, ls
            ; ldr x10, [x0, offset_of!(Context, table) as u32]
            ; add x9, x10, x9, lsl 2
            ; ld1r {V(vector(out)).s4 * 1}, [x9]
        ),
        Assembly::If { mask } => {
            let end = code.new_dynamic_label();
            open.push(end);
            test(code, mask);
            asm!(code; cbz x9, =>end);
        }
        Assembly::EndIf => asm!(code; =>open.pop()?),
        Assembly::Loop => {
            let start = code.new_dynamic_label();
            open.push(start);
            asm!(code; =>start);
        }
        Assembly::EndLoop { mask } => end_loop(code, mask, open.pop()?),
    }
    Some(())
}

/// Returns a base register and an offset that is small enough for a load or a store.
fn locate(code: &mut Assembler, Address { index, member }: Address) -> Option<(u8, u32)> {
    let base = member.map_or(MEMORY, |member| FIRST_MEMBER + member);
    let offset = u32::try_from(index * NEON.vector_bytes).ok()?;
    if offset >> 16 == 0 {
        return Some((base, offset));
    }
    asm!(code; movz x9, offset >> 16, lsl 16; add x9, x9, X(base));
    Some((9, offset & 0xffff))
}

#[rustfmt::skip]
fn compute(code: &mut Assembler, primitive: Primitive, out: u8, [a, b, c]: [u8; 3]) {
    macro_rules! unary {
        ($name:ident) => { asm!(code; $name V(out).s4, V(a).s4) };
    }
    macro_rules! binary {
        ($name:ident $lanes:ident, $a:expr, $b:expr) => { asm!(code; $name V(out).$lanes, V($a).$lanes, V($b).$lanes) };
    }
    match primitive {
        Primitive::Add => binary!(fadd s4, a, b),
        Primitive::Sub => binary!(fsub s4, a, b),
        Primitive::Mul => binary!(fmul s4, a, b),
        Primitive::Div => binary!(fdiv s4, a, b),
        Primitive::Sqrt => unary!(fsqrt),
        Primitive::Min => binary!(fminnm s4, a, b),
        Primitive::Max => binary!(fmaxnm s4, a, b),
        Primitive::Floor => unary!(frintm),
        Primitive::RoundEven => unary!(frintn),
        Primitive::ToInt => unary!(fcvtzs),
        Primitive::ToFloat => unary!(scvtf),
        Primitive::Less => binary!(fcmgt s4, b, a),
        Primitive::LessOrEqual => binary!(fcmge s4, b, a),
        Primitive::Equal => binary!(fcmeq s4, a, b),
        Primitive::IntAdd => binary!(add s4, a, b),
        Primitive::IntSub => binary!(sub s4, a, b),
        Primitive::IntMul => binary!(mul s4, a, b),
        Primitive::IntGreater => binary!(cmgt s4, a, b),
        Primitive::IntEqual => binary!(cmeq s4, a, b),
        Primitive::And => binary!(and b16, a, b),
        Primitive::AndNot => binary!(bic b16, b, a),
        Primitive::Or => binary!(orr b16, a, b),
        Primitive::Xor => binary!(eor b16, a, b),
        Primitive::ShiftLeft => binary!(ushl s4, a, b),
        // A negative count shifts to the right.
        Primitive::ShiftRight => asm!(code; neg v31.s4, V(b).s4; ushl V(out).s4, V(a).s4, v31.s4),
        Primitive::SignedShiftRight => asm!(code; neg v31.s4, V(b).s4; sshl V(out).s4, V(a).s4, v31.s4),
        // These instructions overwrite one of their operands.
        Primitive::MulAdd if out == c => binary!(fmla s4, a, b),
        Primitive::MulAdd => asm!(code; mov v31.b16, V(c).b16; fmla v31.s4, V(a).s4, V(b).s4; mov V(out).b16, v31.b16),
        Primitive::Select if out == a => binary!(bsl b16, b, c),
        Primitive::Select if out == b => binary!(bif b16, c, a),
        Primitive::Select if out == c => binary!(bit b16, b, a),
        Primitive::Select => asm!(code; mov V(out).b16, V(a).b16; bsl V(out).b16, V(b).b16, V(c).b16),
    }
}

/// Leaves zero in x9 if no lane of the mask is on.
fn test(code: &mut Assembler, mask: Register) {
    asm!(code; umaxp v31.s4, V(vector(mask)).s4, V(vector(mask)).s4; fmov x9, d31);
}

fn end_loop(code: &mut Assembler, mask: Register, start: DynamicLabel) {
    let countdown = offset_of!(Context, countdown) as u32;
    test(code, mask);
    asm!(code
        ; cbz x9, >exit
        ; ldr w9, [x0, countdown]
        ; sub w9, w9, 1
        ; str w9, [x0, countdown]
        ; cbnz w9, =>start
        ; stp x29, x30, [sp, -80]!
        ; stp x0, x1, [sp, 16]
        ; stp x2, x3, [sp, 32]
        ; stp x4, x5, [sp, 48]
        ; stp x6, x7, [sp, 64]
        ; ldr x9, [x0, offset_of!(Context, poll) as u32]
        ; blr x9
        ; and w9, w0, 1
        ; ldp x0, x1, [sp, 16]
        ; ldp x2, x3, [sp, 32]
        ; ldp x4, x5, [sp, 48]
        ; ldp x6, x7, [sp, 64]
        ; ldp x29, x30, [sp], 80
        ; cbz w9, =>start
        ; ret
        ; exit:
    );
}
