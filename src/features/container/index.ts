// The `container` param: a script's programs run in podman or docker, while built-in commands run
// here. `$WORK` and the project are mounted at their own paths, so a path means the same on both sides.
export { Container, type ContainerOptions } from './container';
