mod cli;
mod lsp;
mod serve;

/// Reading and compiling a grammar is largely allocation, which this does faster than the system.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
