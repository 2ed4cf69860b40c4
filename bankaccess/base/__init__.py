"""What every other package uses: errors, the cache, atomic files, paths, the sphere, the states."""
