namespace Dnp3Outstation.Meters.PointLists;

/// <summary>Where a <see cref="ModbusMeter"/> reads a value, and what it last found there.</summary>
/// <param name="Unit">The unit's address.</param>
/// <param name="Function">The function that reads it, from 1 to 4.</param>
/// <param name="Address">The first register or the coil, as on the wire.</param>
/// <param name="Values">Each register as it came, or 0 or 1 for a coil. Empty unless the last read of it succeeded.</param>
public sealed record RegisterContents(int Unit, int Function, int Address, IReadOnlyList<ushort> Values);
