package main

import (
	"bytes"
	"os"
	"testing"
)

func TestRecipeGivesTheCommittedForest(t *testing.T) {
	if testing.Short() {
		t.Skip("trains the forest")
	}
	committed, err := os.ReadFile("../../../../scoring/fraudshield/forest.bin")
	if err != nil {
		t.Fatal(err)
	}
	built, err := build()
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(built, committed) {
		t.Error("forest.bin is stale: run go generate ./scoring/fraudshield")
	}
}
