using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>A point's present value.</summary>
/// <typeparam name="T">The type of the point's values.</typeparam>
/// <param name="Value">The value. A counter's is its low 32 bits.</param>
/// <param name="Quality">Its flags.</param>
public readonly record struct PointValue<T>(T Value, Quality Quality);
