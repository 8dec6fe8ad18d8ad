//! Sets the memory of the WebAssembly module.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture == "wasm32") {
        // The limits on nesting assume the stack of a native program.
        println!("cargo::rustc-link-arg-cdylib=-zstack-size={}", 8 << 20);
        // Past this the worker stops with an error, before the browser would kill the tab.
        println!("cargo::rustc-link-arg-cdylib=--max-memory={}", 1 << 30);
    }
}
