#!/usr/bin/env bash
# Runs scripts/windows_trial.py on Windows Python under Wine, in a scratch folder that later runs reuse.
# Needs micromamba, uv, and Debian's wine, wine64 and gcc-mingw-w64-x86-64.   Usage: scripts/try_on_wine.sh FOLDER
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:?specify a scratch folder}" && cd "$1"
install=(uv pip install --quiet --python-platform x86_64-pc-windows-msvc --python-version 3.11)
install+=(--compile-bytecode --target python/Lib/site-packages)

[ -d python ] || micromamba create --quiet --yes --prefix "$PWD/python" --platform win-64 -c conda-forge python=3.11
"${install[@]}" --reinstall-package daytimer "$project"

# Wine 8 lacks the source of random numbers that Rust's libraries use.
x86_64-w64-mingw32-gcc -shared -x c - -o python/bcryptprimitives.dll -ladvapi32 <<'C'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return SystemFunction036(data, size); }
C

export WINEPREFIX="$PWD/prefix" WINEDEBUG=-all WINEPATH="$PWD/python/Library/bin"
export WINEDLLOVERRIDES="ucrtbase,msvcp140,vcruntime140,vcruntime140_1=n,b"
unset PYTHONDONTWRITEBYTECODE PYTHONPATH NUMBA_CACHE_DIR PREFECT_HOME PREFECT_API_URL
# Python under Wine needs pipes for its streams.
: | wine python/python.exe "$project/scripts/windows_trial.py" "${@:2}" 2>&1 | cat
