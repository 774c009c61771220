//! Machine code: turning it off, doing without it, and what it does to the program's memory.

use std::os::unix::process::CommandExt;
use std::process::Output;

use crate::*;

const WAVES: &str = "let t = x; while t < 9 { t += 1 + sin(t * y) ** 2; } t";

fn has_backend() -> bool {
    let said = Sandbox::new().ok("fbmtui doctor");
    let set = |name: &str| said.contains(&format!("{name} (of"));
    set("avx2") || set("avx512") || set("neon")
}

/// The value in the row of `doctor` that is about machine code.
fn jit_row(output: Output) -> String {
    let text = String::from_utf8(output.stdout).unwrap();
    let row = text
        .lines()
        .find_map(|line| line.trim().strip_prefix("JIT"));
    row.unwrap().trim().to_owned()
}

#[test]
fn doctor_says_whether_machine_code_runs_and_why_not() {
    let row = |setting: &str| jit_row(Sandbox::new().run(&format!("{setting} fbmtui doctor")));
    if has_backend() {
        assert!(row("").starts_with("on; "));
        assert!(row("FBMTUI_JIT=off").ends_with("the interpreter runs, because FBMTUI_JIT is off"));
    }
    if cfg!(target_arch = "x86_64") {
        assert!(row("FBMTUI_SIMD=sse2").ends_with("there is no compiler for sse2"));
    }
}

#[test]
fn generated_shaders_give_the_interpreters_bits() {
    let rounds = rounds(40);
    in_parallel(0..2, |first| {
        for seed in (first..rounds).step_by(2) {
            let sandbox = Sandbox::with("a.frag", generator::shader(seed));
            let render = "fbmtui render a.frag --size 43x13 --time 2.5 --engine cpu -o";
            sandbox.ok(&format!(
                "FBMTUI_JIT=always {render} a.npy && FBMTUI_JIT=off {render} b.npy && cmp a.npy b.npy # seed {seed}"
            ));
        }
    });
}

/// Makes `mprotect` refuse to make memory executable, as systemd's `MemoryDenyWriteExecute` does.
#[cfg(target_os = "linux")]
fn refuse_executable_memory() -> std::io::Result<()> {
    use libc::*;
    let step = |code: u32, k: u32, skip_unless: u8| sock_filter {
        code: code as u16,
        jt: 0,
        jf: skip_unless,
        k,
    };
    let third_argument = std::mem::offset_of!(seccomp_data, args) as u32 + 16;
    let mut steps = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0),
        step(BPF_JMP | BPF_JEQ, SYS_mprotect as u32, 3),
        step(BPF_LD | BPF_W | BPF_ABS, third_argument, 0),
        step(BPF_JMP | BPF_JSET, PROT_EXEC as u32, 1),
        step(BPF_RET, SECCOMP_RET_ERRNO | EPERM as u32, 0),
        step(BPF_RET, SECCOMP_RET_ALLOW, 0),
    ];
    let filter = sock_fprog {
        len: steps.len() as u16,
        filter: steps.as_mut_ptr(),
    };
    // SAFETY: the filter outlives the call, which copies it.
    let has_failed = unsafe {
        prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
            || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &raw const filter) != 0
    };
    if has_failed {
        Err(std::io::Error::last_os_error())
    } else {
        Ok(())
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_system_that_refuses_executable_memory_gets_the_same_picture_from_the_interpreter() {
    let sandbox = Sandbox::with("a.rhai", WAVES);
    let confined = |line: &str| {
        let mut command = sandbox.command(line);
        // SAFETY: the function only makes system calls.
        unsafe { command.pre_exec(refuse_executable_memory) };
        command.output().unwrap()
    };
    let render = "fbmtui render a.rhai --size 90x50 -o";
    let output = confined(&format!("{render} a.npy"));
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &[][..])
    );
    sandbox.ok(&format!("{render} b.npy --engine cpu && cmp a.npy b.npy"));
    // A software driver would crash.
    let on_wgpu = confined(&format!("{render} c.npy --engine gpu")).status;
    assert!(matches!(on_wgpu.code(), Some(0 | 1)), "{on_wgpu}");
    if has_backend() {
        assert!(
            jit_row(confined("fbmtui doctor")).contains("the system refuses executable memory")
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn code_is_never_writable_and_a_reload_unmaps_the_old() {
    let script =
        |grey: u8| format!("let waves = {{ {WAVES} }}; select(waves > 0, {grey} / 255, x)");
    // Adjacent mappings merge, so it is their sizes that are added up.
    let bytes_of_code = |session: &Session| {
        let maps = std::fs::read_to_string(format!("/proc/{}/maps", session.pid())).unwrap();
        assert!(!maps.contains(" rwx"), "{maps}");
        let size = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [range, "r-xp", _, _, "0"] => {
                let (start, end) = range.split_once('-').unwrap();
                let address = |text| usize::from_str_radix(text, 16).unwrap();
                address(end) - address(start)
            }
            _ => 0,
        };
        maps.lines().map(size).sum::<usize>()
    };
    let (sandbox, mut session) = live(script(0));
    let mut sizes = Vec::new();
    for grey in (10..=200).step_by(10) {
        sandbox.write("a.rhai", script(grey));
        session.shows_grey(grey);
        sizes.push(bytes_of_code(&session));
    }
    let most = sizes.into_iter().max().unwrap();
    assert!(most <= 4 * rustix::param::page_size(), "{most} bytes");
    assert_eq!(most > 0, has_backend());
}
