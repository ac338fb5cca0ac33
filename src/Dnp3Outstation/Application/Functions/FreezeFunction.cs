using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Freeze, freeze and clear, and freeze at a time.</summary>
internal static class FreezeFunction
{
    public static void Execute(in Request request, ReadOnlySpan<byte> objects)
    {
        var (station, now) = (request.Station, request.StartedAt);
        var isTimed = request.Function >= FunctionCode.FreezeAtTime;
        var errors = Indications.None;
        var isValid = !isTimed || objects[0] == Variations.TimeGroup;
        List<FreezeOrder> orders = isTimed ? [] : [new([], default, 0)];
        foreach (var header in new ObjectReader(request.Function, objects))
        {
            if (header.Group == Variations.TimeGroup)
            {
                isValid &= header.Count == 1;
                orders.Add(new([], header.ValueAt(0).Time!.Value.Milliseconds, (long)header.ValueAt(0).Value!.Value));
            }
            else if (isValid)
            {
                errors |= Select(station, header, orders[^1].Points);
            }
        }

        if (!isValid || isTimed)
        {
            // An order with no time and no interval freezes at once.
            request.ReplyWhenStored(isValid && station.Freezes.TrySchedule(orders, now) ? errors : Indications.ParameterError, now);
            return;
        }

        var clears = request.Function >= FunctionCode.FreezeAndClear;
        if (clears && station.Handlers.Clear is not null && orders[0].Points.Count > 0)
        {
            station.Jobs.Add(new ClearJob(request, orders[0].Points, errors), request.ArrivedAt);
            return;
        }

        station.Freezes.Freeze(orders[0].Points, clears, station.Clock.At(now));
        request.ReplyWhenStored(errors, now);
    }

    private static Indications Select(Station station, in ObjectHeader header, HashSet<Point> chosen)
    {
        var table =
            station.Database[PointKind.OfGroup(header.Group)!.Type == PointType.Counter ? PointType.FrozenCounter : PointType.FrozenAnalog];
        var points = new PointSelector(table, header, station.Options);
        while (points.MoveNext())
        {
            chosen.UnionWith(table.Points[points.Current]);
        }

        return points.Errors;
    }

    /// <summary>
    /// Asks the application's handlers about a freeze and clear. It is Asking, and holds up reads, until a handler calls Freeze or all
    /// have accepted. It is then Frozen. The job's end makes it Answered from either state, and a late Freeze then throws.
    /// </summary>
    private sealed class ClearJob(Request request, HashSet<Point> counters, Indications errors) : Job
    {
        private volatile HashSet<Point> _counters = counters;
        private volatile bool _isAccepted;
        private Stage _stage;

        private enum Stage
        {
            Asking,
            Frozen,
            Answered,
        }

        public override string Name => "a freeze and clear";

        public override bool HoldsReads => _stage == Stage.Asking;

        public override async ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
        {
            var clear = new ClearRequest(request.Source, [.. _counters.Cast<Counter>()], batch => underLock(now => Freeze(batch, now)));
            _isAccepted = await request.Station.Handlers.Clear!(clear, cancellationToken).ConfigureAwait(false);
        }

        public override void Follow(PointMoves moves) => _counters = moves.SuccessorsOf(_counters);

        public override void Finish(JobOutcome outcome, TimeSpan now)
        {
            if (outcome == JobOutcome.Done && _isAccepted)
            {
                Freeze(null, now);
            }

            // Once the counters are frozen an error would make the master clear them again, and lose the frozen counts.
            var answer = _stage == Stage.Frozen ? errors : Indications.ParameterError;
            _stage = Stage.Answered;
            request.ReplyWhenStored(answer, now);
        }

        private void Freeze(UpdateBatch? alongWith, TimeSpan now)
        {
            var station = request.Station;
            if (_stage == Stage.Answered)
            {
                throw new OperationCanceledException("The freeze and clear has timed out.");
            }

            station.RequireOwnPoints(alongWith);
            if (_stage == Stage.Asking)
            {
                _stage = Stage.Frozen;
                station.Freezes.Freeze(_counters, clear: true, station.Clock.At(now));
            }

            if (alongWith is not null)
            {
                station.Apply(alongWith);
            }
        }
    }
}
