namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>What a scale register held when it was last read, and the rows that it scales.</summary>
internal sealed class ScaleContent
{
    /// <summary>Null before the first read, and after one that failed.</summary>
    public double? Latest { get; set; }

    public List<RegisterRow> Users { get; } = [];
}

/// <summary>
/// The number of a row that another register scales. Meters change the two together, so a number with the scale of another moment is
/// wrong by a power of ten. One that is read apart from its scale is held until the next read of the scale shows no change.
/// </summary>
internal sealed class ScaledNumber(ListedPoint point, ScaleContent scale)
{
    private readonly RegisterSource _unscaled = point.Source! with { Scaling = Scaling.None };
    private double _number;
    private double _content = double.NaN;
    private Scaling? _scaling;

    /// <summary>The scale from before the number that is being held; null if none is.</summary>
    public double? HeldWith { get; private set; }

    /// <summary>The content of the scale register that the row's count rule was last made for.</summary>
    public double? GuardedWith { get; set; }

    public void Hold(ReadOnlySpan<ushort> registers)
    {
        _number = RegisterCodec.Decode(_unscaled, registers);
        HeldWith = scale.Latest;
    }

    public void Drop() => HeldWith = null;

    /// <summary>The value of the number that was last held; NaN if the content is no factor.</summary>
    public double Release(double content)
    {
        Drop();
        if (content != _content)
        {
            _content = content;
            _scaling = point.ScaleRegister!.Applied(point.Source!.Scaling, content);
        }

        return _scaling?.Apply(_number) ?? double.NaN;
    }
}
