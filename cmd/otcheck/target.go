package main

import (
	"context"
	"os"
	"slices"
	"strings"

	"otcheck/internal/algorithm"
	"otcheck/internal/bounds"
	"otcheck/internal/check"
)

// openTarget resolves ALGORITHM.
func openTarget(_ context.Context, name string, b bounds.Bounds) (*check.Target, error) {
	a, err := loadAlgorithm(name)
	if err != nil {
		return nil, err
	}
	return check.FileTarget(name, a, b)
}

// loadAlgorithm prefers a built-in to a file of the same name, which ./NAME still reaches.
func loadAlgorithm(name string) (*algorithm.Algorithm, error) {
	_, statErr := os.Stat(name)
	if slices.Contains(algorithm.BuiltinNames(), strings.ToLower(name)) || statErr != nil && !strings.ContainsAny(name, `./\`) {
		return algorithm.Builtin(name)
	}
	return algorithm.Load(name)
}
