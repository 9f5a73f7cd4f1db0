//! Why a dongle does not open, and what the user can do about it.

use super::bus::{Failure, Kind, Step};
use crate::io::radio::device::Error;

/// What Windows says of a device that another program has open.
const ACCESS_DENIED: u32 = 5;
const SHARING_VIOLATION: u32 = 32;

const BUSY: &str = "another program is using the RTL-SDR. Close it: the usual ones are rtl_tcp, \
    dump1090, dump978, SDR++, gqrx and another biphase";
const KERNEL_DRIVER: &str = "the kernel's TV driver holds the RTL-SDR, and would not let go. \
    Unload it, and keep it away:\n    \
    sudo modprobe -r dvb_usb_rtl28xxu\n    \
    echo 'blacklist dvb_usb_rtl28xxu' | sudo tee /etc/modprobe.d/rtl-sdr.conf";
const UDEV_RULE: &str = "you have no permission to use the RTL-SDR. Run this, log in again, and \
    plug the dongle in again:\n    \
    echo 'SUBSYSTEM==\"usb\", ATTR{idVendor}==\"0bda\", ATTR{idProduct}==\"283[28]\", \
    MODE=\"0660\", GROUP=\"plugdev\"' | sudo tee /etc/udev/rules.d/60-rtl-sdr.rules\n    \
    sudo groupadd -f plugdev && sudo usermod -aG plugdev $USER && sudo udevadm control --reload";
const PERMISSION: &str = "you have no permission to use the RTL-SDR: allow this program to use USB \
    devices";
const WINDOWS_DRIVER: &str = "the RTL-SDR needs the WinUSB driver. Run Zadig (zadig.akeo.ie), \
    choose Options > List All Devices, pick \"Bulk-In, Interface (Interface 0)\" or the RTL2838 \
    with the USB ID 0BDA, and install WinUSB";
pub(super) const OTHER_TUNER: &str = "over USB biphase drives only dongles with an R820T, R820T2 or \
    R860 tuner, and the RTL-SDR Blog V4. Start rtl_tcp for this one, and give --rtl-tcp localhost";

/// `system` is as in [`std::env::consts::OS`].
pub(super) fn explain(failure: &Failure, system: &str) -> Error {
    let is_taken = matches!(failure.code, Some(ACCESS_DENIED | SHARING_VIOLATION));
    let cure = match (system, failure.step, failure.kind) {
        (_, _, Kind::UnknownTuner) => return Error::Refused(OTHER_TUNER.into()),
        ("windows", Step::Claim, _) if is_taken => BUSY,
        ("windows", Step::Claim, Kind::Unsupported | Kind::NotFound | Kind::Other) => {
            WINDOWS_DRIVER
        }
        ("windows", Step::Configure, Kind::Unsupported) => WINDOWS_DRIVER,
        // A claim detaches any driver of the kernel, so there a busy interface is a program's.
        ("linux", Step::Claim, Kind::Other) | ("linux", Step::Configure, Kind::Busy) => {
            KERNEL_DRIVER
        }
        ("linux", _, Kind::PermissionDenied) => UDEV_RULE,
        (_, _, Kind::PermissionDenied) => PERMISSION,
        (_, _, Kind::Busy) => BUSY,
        (_, _, Kind::Disconnected | Kind::NotFound) => {
            return Error::Absent("the RTL-SDR has been unplugged".into());
        }
        _ => return Error::Failed(format!("the RTL-SDR failed: {}", failure.text)),
    };
    Error::Failed(format!("{cure}\n({})", failure.text))
}
