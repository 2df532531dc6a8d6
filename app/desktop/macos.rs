//! macOS: the bundle declares the file types, and a double-clicked file comes as an event, not an argument.
#![allow(unsafe_code, reason = "one method is added through the Objective-C runtime")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use objc2::runtime::{AnyObject, Imp, NSObject, Sel};
use objc2::{ClassType, ffi, sel};
use objc2_foundation::{NSArray, NSURL};

const LSREGISTER: &str =
    "/System/Library/Frameworks/CoreServices.framework/Frameworks/LaunchServices.framework/Support/lsregister";

struct Inbox {
    paths: Vec<PathBuf>,
    wake: Option<Box<dyn Fn() + Send>>,
}

static INBOX: Mutex<Inbox> = Mutex::new(Inbox { paths: Vec::new(), wake: None });

/// Teaches winit's application delegate to take documents. winit panics if its delegate is replaced, and makes its
/// class too late for the file that launches us, so the method goes on the class that it inherits from.
pub fn prepare() {
    type Method = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject, &NSArray<NSURL>);
    let class = std::ptr::from_ref(NSObject::class()).cast_mut();
    // SAFETY: `open_urls` has the signature that the selector and the type string declare.
    unsafe {
        let method = std::mem::transmute::<Method, Imp>(open_urls);
        ffi::class_addMethod(class, sel!(application:openURLs:), method, c"v@:@@".as_ptr());
    }
}

extern "C-unwind" fn open_urls(_: &AnyObject, _: Sel, _application: &AnyObject, urls: &NSArray<NSURL>) {
    let mut inbox = INBOX.lock().unwrap_or_else(PoisonError::into_inner);
    inbox.paths.extend(urls.to_vec().iter().filter_map(|url| url.to_file_path()));
    inbox.wake.iter().for_each(|wake| wake());
}

/// The files that the Finder has sent since the last call. `wake` is called when more arrive.
pub fn opened_documents(wake: impl Fn() + Send + 'static) -> Vec<PathBuf> {
    let mut inbox = INBOX.lock().unwrap_or_else(PoisonError::into_inner);
    inbox.wake = Some(Box::new(wake));
    std::mem::take(&mut inbox.paths)
}

/// The system registers a bundle by itself, and nothing else can be registered, so there is never anything to offer.
pub fn is_registered() -> bool {
    true
}

pub(super) fn register(program: &Path) -> Result<Vec<String>> {
    launch_services("-f", program).map(|()| Vec::new())
}

pub fn unregister() -> Result<()> {
    launch_services("-u", &std::env::current_exe()?)
}

fn launch_services(action: &str, program: &Path) -> Result<()> {
    let program = program.canonicalize()?;
    let bundle = program.ancestors().find(|folder| folder.extension().is_some_and(|extension| extension == "app"));
    let bundle = bundle.context("macOS associates files only with Wythe.app, which scripts/package builds")?;
    ensure!(
        Command::new(LSREGISTER).arg(action).arg(bundle).status()?.success(),
        "Launch Services refused {}",
        bundle.display()
    );
    Ok(())
}
