namespace Dnp3Outstation.Points;

/// <summary>The handle of a declared point. It holds no value, so outstations that share a map share its handles.</summary>
public abstract class Point
{
    private protected Point(PointType type, Declaration declaration)
    {
        Type = type;
        Map = declaration.Map;
        Index = declaration.Index;
        Name = declaration.Name;
        Options = declaration.Options;
    }

    /// <summary>The kind of point.</summary>
    public PointType Type { get; }

    /// <summary>Its number on the wire.</summary>
    public PointIndex Index { get; }

    /// <summary>The point's name, for logs and for the store.</summary>
    public string? Name { get; }

    /// <summary>The options that it was declared with.</summary>
    public PointOptions Options { get; }

    internal PointMap Map { get; }

    /// <summary>The point as the application knows it: this one, unless it is the twin that a merged map has made.</summary>
    internal Point Handle { get => field ?? this; set; }

    /// <summary>The twin in the newest merged map, which spares that map's updates a look-up.</summary>
    internal Point? LatestTwin { get; set; }

    /// <summary>Its place in its table, which is sorted by index.</summary>
    internal int Slot { get; set; }

    /// <inheritdoc/>
    public override string ToString() => Name is null ? $"{Type} {Index}" : $"{Type} {Index} {PlainText.Quote(Name)}";

    internal readonly record struct Declaration(PointMap Map, PointIndex Index, string? Name, PointOptions Options);
}

/// <summary>A point whose values are of one type.</summary>
/// <typeparam name="T">What updates give it.</typeparam>
public abstract class Point<T> : Point
{
    private protected Point(PointType type, Declaration declaration)
        : base(type, declaration)
    {
    }
}
