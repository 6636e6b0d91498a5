// Package presettest holds the tests of the file presets, which read invented
// exports of each layout and language as the commands do. It has no code of its own.
package presettest
