package dev.elpis.solvers.internal.model.calibration;

/** A calibration's target, as the design takes it. An empty level stands for the total of a numeric variable. */
public record Margin(String name, String variable, String level, double min, double max) {}
