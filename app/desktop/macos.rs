//! macOS: the bundle declares the file types. A double-clicked file and Cmd+Q come as messages to the delegate.
#![allow(unsafe_code, reason = "two methods are added through the Objective-C runtime")]

use std::path::Path;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, ensure};
use objc2::runtime::{AnyObject, Imp, Sel};
use objc2::{class, ffi, msg_send, sel};
use objc2_foundation::{NSArray, NSURL};

use super::Messages;

const LSREGISTER: &str =
    "/System/Library/Frameworks/CoreServices.framework/Frameworks/LaunchServices.framework/Support/lsregister";

/// The values of `NSApplicationTerminateReply`.
const TERMINATE_CANCEL: usize = 0;
const TERMINATE_NOW: usize = 1;

struct Inbox {
    messages: Messages,
    has_unsaved_work: bool,
    wake: Option<Box<dyn Fn() + Send>>,
}

static INBOX: Mutex<Inbox> = Mutex::new(Inbox {
    messages: Messages { documents: Vec::new(), wants_to_quit: false },
    has_unsaved_work: false,
    wake: None,
});

fn inbox() -> MutexGuard<'static, Inbox> {
    INBOX.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inbox {
    fn wake(&self) {
        if let Some(wake) = &self.wake {
            wake();
        }
    }
}

pub fn prepare() {}

/// Teaches winit's application delegate to take documents and to ask before quitting. winit panics if its delegate is
/// replaced, so the methods go on its class. Call it after the event loop is made and before it runs, which is when the
/// file that launched us arrives.
pub fn join_event_loop() {
    type OpenUrls = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject, &NSArray<NSURL>);
    type ShouldTerminate = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject) -> usize;
    // SAFETY: an event loop is made on the main thread, and it keeps the delegate alive. Each function has the
    // signature that its selector and type string declare.
    unsafe {
        let application: *mut AnyObject = msg_send![class!(NSApplication), sharedApplication];
        let delegate: *mut AnyObject = msg_send![application, delegate];
        let Some(class) = delegate.as_ref().map(|delegate| std::ptr::from_ref(delegate.class()).cast_mut()) else {
            return tracing::warn!("winit has no delegate, so the Finder's files will not arrive");
        };
        let open = std::mem::transmute::<OpenUrls, Imp>(open_urls);
        ffi::class_addMethod(class, sel!(application:openURLs:), open, c"v@:@@".as_ptr());
        let ask = std::mem::transmute::<ShouldTerminate, Imp>(should_terminate);
        ffi::class_addMethod(class, sel!(applicationShouldTerminate:), ask, c"Q@:@".as_ptr());
        // AppKit may note which methods a delegate has when it is set.
        let () = msg_send![application, setDelegate: std::ptr::null_mut::<AnyObject>()];
        let () = msg_send![application, setDelegate: delegate];
    }
}

extern "C-unwind" fn open_urls(_: &AnyObject, _: Sel, _application: &AnyObject, urls: &NSArray<NSURL>) {
    let mut inbox = inbox();
    inbox.messages.documents.extend(urls.to_vec().iter().filter_map(|url| url.to_file_path()));
    inbox.wake();
}

/// With unsaved work, the window asks its question and then closes itself.
extern "C-unwind" fn should_terminate(_: &AnyObject, _: Sel, _application: &AnyObject) -> usize {
    let mut inbox = inbox();
    if !inbox.has_unsaved_work {
        return TERMINATE_NOW;
    }
    inbox.messages.wants_to_quit = true;
    inbox.wake();
    TERMINATE_CANCEL
}

/// What has come since the last call. `wake` is called when more arrives.
pub fn messages(has_unsaved_work: bool, wake: impl Fn() + Send + 'static) -> Messages {
    let mut inbox = inbox();
    inbox.has_unsaved_work = has_unsaved_work;
    inbox.wake = Some(Box::new(wake));
    std::mem::take(&mut inbox.messages)
}

pub(super) fn can_alert() -> bool {
    true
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
