# What the scripts in this folder share. A system is a Debian release and an architecture, such as trixie-arm64.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

fail() {
    echo "$*" >&2
    exit 1
}

# Arguments: a program, and the Debian packages that provide it.
need() {
    command -v "$1" >/dev/null || fail "$1 is missing; run: sudo apt-get install ${*:2}"
}

# Sets the variables that describe a system.
choose_system() {
    release=${1%-*} architecture=${1#*-}
    case $release in
        bookworm) python_version=3.11 ;;
        trixie) python_version=3.13 ;;
        *) fail "$1: the release must be bookworm or trixie, as in trixie-arm64" ;;
    esac
    case $architecture in
        amd64) machine=x86_64 ;;
        arm64) machine=aarch64 ;;
        armhf) machine=arm ;;
        *) fail "$1: the architecture must be amd64, arm64 or armhf, as in trixie-arm64" ;;
    esac
    python_tag=cp${python_version/./}
    python_root=$checkout/build/debian/$1 # the system's Python, with its headers and libraries
}
