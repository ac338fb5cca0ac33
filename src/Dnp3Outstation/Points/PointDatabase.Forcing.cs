using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

// While an input is forced, its table holds the forced value and its updates go to a copy, which comes back when the force ends.
internal sealed partial class PointDatabase
{
    private Dictionary<Point, Sample>? _trueValues;

    public void Force(Point point, double value)
    {
        _trueValues ??= [];
        _trueValues[point] = TrueValueOf(point);
        Show(point, value, (byte)(Quality.Online | Quality.LocalForced));
    }

    public void Release(Point point)
    {
        var sample = _trueValues![point];
        _trueValues.Remove(point);
        _trueValues = _trueValues.Count == 0 ? null : _trueValues;
        Show(point, sample.Value, sample.Flags);
    }

    public Sample TrueValueOf(Point point) =>
        _trueValues?.TryGetValue(point, out var hidden) == true ? hidden : this[point.Type].Samples[point.Slot];

    private void Show(Point point, double value, byte flags)
    {
        _batchTime = null;
        ChangedAt?[point] = clock.Elapsed;
        Set(this[point.Type], point.Slot, value, new(point, ChangeKind.Value, value, flags, null, UpdateMode.Force));
    }

    // A record from a log is about the past, so a force lets it through.
    private bool IsHiddenByForce(Point point, in Change change)
    {
        if (!change.SetsValue || !_trueValues!.TryGetValue(point, out var sample))
        {
            return false;
        }

        sample.Value = change.Kind == ChangeKind.Quality ? sample.Value : change.Value;
        sample.Flags = change.Flags;
        _trueValues[point] = sample;
        return true;
    }
}
