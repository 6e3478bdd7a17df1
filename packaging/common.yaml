# With one of the other files here, the definition of a package for deb, rpm and
# Arch. scripts/package runs nfpm on it in a directory that make has filled.
arch: ${ARCH}
version: ${VERSION}
maintainer: The edidd authors <edidd@users.noreply.github.com>
homepage: https://github.com/edidd/edidd
license: MIT
