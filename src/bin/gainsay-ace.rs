fn main() -> std::process::ExitCode {
    gainsay::cli::ace::main()
}
