#!/usr/bin/env bash
# Installs what the build needs besides Rust: a C compiler, pkg-config and HDF5.
# It does nothing if they are there.
set -euo pipefail

if ! command -v cargo >/dev/null; then
  echo "setup: Rust 1.89 or later is needed; see https://rustup.rs" >&2
  exit 1
fi
if command -v cc >/dev/null && { [ -n "${HDF5_DIR:-}" ] || pkg-config --exists hdf5 2>/dev/null; }; then
  exit 0
fi

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

if command -v apt-get >/dev/null; then
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    build-essential pkg-config libhdf5-dev
elif command -v dnf >/dev/null; then
  as_root dnf install -y gcc pkgconf-pkg-config hdf5-devel
elif command -v pacman >/dev/null; then
  as_root pacman -S --needed --noconfirm base-devel hdf5
elif command -v brew >/dev/null; then
  brew install pkgconf hdf5
else
  echo "setup: install HDF5 with its headers and set HDF5_DIR, or build with --features static" >&2
  exit 1
fi
