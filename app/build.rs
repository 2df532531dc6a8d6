//! Gives the Windows program its icon and version.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=assets/wythe.ico");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        let mut resource = winresource::WindowsResource::new();
        resource.set_icon("assets/wythe.ico").set("ProductName", "Wythe").set("FileDescription", "Wythe").compile()?;
    }
    Ok(())
}
