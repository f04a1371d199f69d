//! Turns a kernel into straight-line x86-64 code when a job starts.
//!
//! An interpreter spends five instructions on each multiply-add; this spends little more than one, because every
//! address is a constant and values stay in the processor's registers. Code made at build time would do the same,
//! but only for a short list of rules, degrees and depths. Where the system forbids executable memory, the
//! interpreter runs instead, with the same result.

mod assembler;

use assembler::{ADD, Assembler, LOAD, MULTIPLY_ADD, Operand, STORE};
use memmap2::{Mmap, MmapMut};

use super::isa::Isa;
use super::lanes::Register;
use super::store::{Ahead, Places};
use crate::messages::kernel::Kernel;
use crate::messages::layout::LANES;

/// The time of the next use of a value that has none.
const NEVER: u32 = u32::MAX;

/// The vector register that holds `TINY`.
const START: u8 = 0;

pub(super) struct Compiled {
    code: Mmap,
    /// The calls that cover 16 lanes: 1 with AVX-512, 2 with AVX2.
    calls: usize,
    registers: usize,
    rows_ahead: usize,
}

impl Compiled {
    /// `None` if `isa` is not one of x86's, or if no executable memory is to be had.
    pub fn new(kernel: &Kernel, isa: Isa, ahead: Ahead) -> Option<Self> {
        let calls = match isa {
            Isa::Avx512(_) => 1,
            Isa::Avx2(_) => 2,
            Isa::Portable(_) => return None,
        };
        let targets = kernel.sums.iter().map(|sum| &sum.target);
        assert!(
            kernel
                .terms
                .as_flattened()
                .iter()
                .chain(targets)
                .all(|&at| (at as usize) < kernel.registers)
        );
        assert!(kernel.registers < 1 << 25);
        let bytes = compile(kernel, calls == 1, ahead.rows * LANES / calls, ahead);
        let mut code = MmapMut::map_anon(bytes.len()).ok()?;
        code.copy_from_slice(&bytes);
        Some(Self {
            code: code.make_exec().ok()?,
            calls,
            registers: kernel.registers + 1,
            rows_ahead: ahead.rows,
        })
    }

    /// `registers` are the kernel's, and one after them that holds `TINY`.
    #[inline(always)]
    pub fn run(&self, registers: &mut [Register], store: *const f32, ahead: &[Places]) {
        let (registers, ahead) = (
            registers[..self.registers].as_mut_ptr(),
            ahead[..self.rows_ahead].as_ptr().cast::<u32>(),
        );
        // SAFETY: the code is a function of this type, in instructions that the `Isa` token vouched for. It touches
        // only the registers that `new` checked and the offsets, and a prefetch cannot fault.
        unsafe {
            let function: extern "sysv64" fn(*mut Register, *const f32, *const u32) =
                std::mem::transmute(self.code.as_ptr());
            function(registers, store, ahead);
            if self.calls == 2 {
                function(
                    registers.byte_add(32),
                    store,
                    ahead.add(self.rows_ahead * LANES / 2),
                );
            }
        }
    }
}

/// The kernel's code, with the fetches `ahead` at each of `places` spread evenly over it.
fn compile(kernel: &Kernel, wide: bool, places: usize, ahead: Ahead) -> Vec<u8> {
    let (factor_uses, sum_uses) = next_uses(kernel);
    let mut file = RegisterFile {
        assembler: Assembler::new(wide),
        held: vec![Held::FREE; if wide { 32 } else { 16 }],
    };
    file.assembler
        .vector(LOAD, START, 0, Operand::Memory(kernel.registers as u32));

    let lines: Vec<usize> = (0..ahead.bytes)
        .step_by(64)
        .chain(ahead.straddles.then(|| ahead.bytes - 1))
        .collect();
    let (mut done, mut fetched) = (0, 0);
    let one = kernel.outputs.end as u32;
    for ((target, terms), next_use) in kernel.steps().zip(sum_uses) {
        let sum = file.claim(None);
        file.held[usize::from(sum)] = Held::BUSY;
        if terms.first().is_none_or(|term| !term.contains(&one)) {
            file.assembler.vector(LOAD, sum, 0, Operand::Vector(START));
        }
        for (at, &[a, b]) in terms.iter().enumerate() {
            let [next_a, next_b] = factor_uses[done];
            if a == one || b == one {
                let operand = if a == one {
                    file.operand(b, next_b, None)
                } else {
                    file.operand(a, next_a, None)
                };
                file.assembler
                    .vector(ADD, sum, if at == 0 { START } else { sum }, operand);
            } else {
                // One factor must be in a register: one that already is, or the one that is needed again sooner.
                let (mut first, mut second) = ((a, next_a), (b, next_b));
                if (file.find(b).is_none(), next_b) < (file.find(a).is_none(), next_a) {
                    (first, second) = (second, first);
                }
                let source = file.load(first.0, first.1, None);
                let operand = file.operand(second.0, second.1, Some(source));
                file.assembler.vector(MULTIPLY_ADD, sum, source, operand);
            }
            done += 1;
            while fetched * kernel.terms.len() < done * places * lines.len() {
                if fetched % lines.len() == 0 {
                    file.assembler.load_offset(fetched / lines.len());
                }
                file.assembler.prefetch(lines[fetched % lines.len()]);
                fetched += 1;
            }
        }
        file.define(
            sum,
            target as u32,
            next_use,
            kernel.outputs.contains(&target),
        );
    }
    file.assembler.finish()
}

/// For each factor, and for each sum's result, the index of the next term that reads that value.
fn next_uses(kernel: &Kernel) -> (Vec<[u32; 2]>, Vec<u32>) {
    let (mut factors, mut sums) = (
        vec![[NEVER; 2]; kernel.terms.len()],
        vec![NEVER; kernel.sums.len()],
    );
    let (mut next, mut end) = (vec![NEVER; kernel.registers], kernel.terms.len());
    for (sum, next_use) in kernel.sums.iter().zip(&mut sums).rev() {
        *next_use = std::mem::replace(&mut next[sum.target as usize], NEVER);
        for term in (end - sum.terms as usize..end).rev() {
            factors[term] = kernel.terms[term].map(|factor| next[factor as usize]);
            kernel.terms[term]
                .iter()
                .for_each(|&factor| next[factor as usize] = term as u32);
        }
        end -= sum.terms as usize;
    }
    (factors, sums)
}

/// What a vector register holds.
#[derive(Debug, Clone, Copy)]
struct Held {
    value: Option<u32>,
    next_use: u32,
    /// Whether memory lacks it.
    unsaved: bool,
}

impl Held {
    const FREE: Self = Self {
        value: None,
        next_use: NEVER,
        unsaved: false,
    };
    const BUSY: Self = Self {
        value: None,
        next_use: 0,
        unsaved: false,
    };
}

/// The processor's vector registers as a cache of the kernel's, which gives up the value that is needed last.
struct RegisterFile {
    assembler: Assembler,
    held: Vec<Held>,
}

impl RegisterFile {
    fn find(&self, value: u32) -> Option<u8> {
        self.held
            .iter()
            .position(|held| held.value == Some(value))
            .map(|register| register as u8)
    }

    fn least_needed(&self, spare: Option<u8>) -> u8 {
        let candidates =
            (START + 1..self.held.len() as u8).filter(|&register| Some(register) != spare);
        candidates
            .max_by_key(|&register| self.held[usize::from(register)].next_use)
            .unwrap_or(START + 1)
    }

    /// Empties a register other than `spare`.
    fn claim(&mut self, spare: Option<u8>) -> u8 {
        let register = self.least_needed(spare);
        let held = std::mem::replace(&mut self.held[usize::from(register)], Held::FREE);
        if let Some(value) = held
            .value
            .filter(|_| held.unsaved && held.next_use != NEVER)
        {
            self.assembler
                .vector(STORE, register, 0, Operand::Memory(value));
        }
        register
    }

    /// A register that holds `value`.
    fn load(&mut self, value: u32, next_use: u32, spare: Option<u8>) -> u8 {
        let register = self.find(value).unwrap_or_else(|| {
            let register = self.claim(spare);
            self.assembler
                .vector(LOAD, register, 0, Operand::Memory(value));
            self.held[usize::from(register)].value = Some(value);
            register
        });
        self.held[usize::from(register)].next_use = next_use;
        register
    }

    /// `value` in a register if it is there or deserves to be, else in memory.
    fn operand(&mut self, value: u32, next_use: u32, spare: Option<u8>) -> Operand {
        if self.find(value).is_some()
            || next_use < self.held[usize::from(self.least_needed(spare))].next_use
        {
            Operand::Vector(self.load(value, next_use, spare))
        } else {
            Operand::Memory(value)
        }
    }

    /// `register` now holds the kernel's register `value`.
    fn define(&mut self, register: u8, value: u32, next_use: u32, is_output: bool) {
        if let Some(stale) = self.find(value) {
            self.held[usize::from(stale)] = Held::FREE;
        }
        if is_output {
            self.assembler
                .vector(STORE, register, 0, Operand::Memory(value));
        }
        self.held[usize::from(register)] = Held {
            value: Some(value),
            next_use,
            unsaved: !is_output,
        };
    }
}
