# shellcheck shell=sh
# Shared by the scripts beside it: finding what is missing, and installing it.

have() {
    command -v "$1" >/dev/null 2>&1
}

have_libclang() {
    [ -n "${LIBCLANG_PATH:-}" ] && return
    for library in /usr/lib/llvm-*/lib/libclang*.so* /usr/lib/libclang.so* /usr/lib64/libclang.so* \
        /Library/Developer/CommandLineTools/usr/lib/libclang.dylib; do
        case $library in *libclang-cpp*) continue ;; esac
        [ -e "$library" ] && return
    done
    return 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs packages, given by their Debian names, after saying which.
install_packages() {
    [ $# -gt 0 ] || return 0
    echo "Missing: $*. Installing with the system's package manager, which may ask for your password."
    if have apt-get; then
        # One unreachable source need not stop the others.
        as_root apt-get update -qq || true
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
    elif have dnf; then
        # shellcheck disable=SC2046 # one word per package
        as_root dnf install -y $(echo "$*" | sed 's/libclang-dev/clang-devel/; s/g++/gcc-c++/')
    elif have brew; then
        # shellcheck disable=SC2046 # one word per package
        brew install $(echo "$*" | sed 's/libclang-dev/llvm/')
    else
        echo "Found none of apt-get, dnf and brew. Install them yourself, then run this again." >&2
        return 1
    fi
}

# HiGHS and CaDiCaL are compiled from source, and their bindings generated with libclang.
install_build_tools() {
    if ! have cargo; then
        echo "Rust is missing: https://www.rust-lang.org/tools/install" >&2
        return 1
    fi
    set --
    have c++ || set -- "$@" g++
    have make || set -- "$@" make
    have cmake || set -- "$@" cmake
    have_libclang || set -- "$@" libclang-dev
    install_packages "$@"
}
