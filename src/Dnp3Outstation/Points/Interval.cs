using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>The value of a time-and-interval point (group 50 variation 4).</summary>
/// <param name="Start">The first occurrence.</param>
/// <param name="Count">How many units lie between occurrences.</param>
/// <param name="Unit">
/// The standard's code for the unit: 0 for no repeat, 1 milliseconds, 2 seconds, 3 minutes, 4 hours, 5 days, and so on.
/// </param>
public readonly record struct Interval(Timestamp Start, uint Count, byte Unit);
