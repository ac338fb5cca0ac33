using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>
/// Writes of the restart bit, the time, deadbands, intervals and attributes. Every object is checked first, so a bad write changes nothing.
/// </summary>
internal static class WriteFunction
{
    private const int RestartBit = 7;
    private const int OutputGroup = 10;

    public static void Execute(in Request request, ReadOnlySpan<byte> objects)
    {
        var outputs = 0;
        var others = 0;
        var isValid = true;
        (Timestamp Time, TimeSpan At)? setting = null;
        foreach (var header in new ObjectReader(FunctionCode.Write, objects))
        {
            outputs += header.Group == OutputGroup ? 1 : 0;
            others += header.Group == OutputGroup ? 0 : 1;
            if (header is { Group: Variations.TimeGroup, Variation: 1 or 3 })
            {
                var at = header.Variation == 1 ? request.ArrivedAt : request.Session.Requests.RecordedAt;
                isValid &= request.Station.Options.AcceptTimeWrites;
                isValid &= at is not null && TimeFunctions.NamesTheOneClock(header) && setting is null;
                setting = (header.ValueAt(0).Time!.Value, at.GetValueOrDefault());
            }
            else if (header.Group == Variations.AttributeGroup)
            {
                isValid &= AttributeWrites.IsValid(request.Station, header);
            }
            else
            {
                isValid &= IsValid(request.Station.Database, header);
            }
        }

        if (!isValid || (outputs > 0 && others > 0))
        {
            request.Reply(Indications.ParameterError, request.ArrivedAt);
        }
        else if (outputs > 0)
        {
            ControlFunction.Execute(request, objects, CommandStatus.NoSelect);
        }
        else if (setting is var (time, at) && request.Station.Handlers.TimeWrites.Any())
        {
            request.Station.Jobs.Add(new TimeWriteJob(request, objects.ToArray(), time, at), request.ArrivedAt);
        }
        else
        {
            Apply(request, objects, setting, request.ArrivedAt);
        }
    }

    private static void Apply(in Request request, ReadOnlySpan<byte> objects, (Timestamp Time, TimeSpan At)? setting, TimeSpan now)
    {
        var (station, database) = (request.Station, request.Station.Database);
        if (setting is var (time, at))
        {
            station.SetTime(time, at);
            request.Session.Requests.RecordedAt = null;
            station.Loggers.General.TimeWritten(request.Session.LogName, time);
        }

        var isStored = false;
        var errors = Indications.None;
        foreach (var header in new ObjectReader(FunctionCode.Write, objects))
        {
            if (header.Group == Variations.AttributeGroup)
            {
                AttributeWrites.Apply(request, header);
            }

            isStored |= header.Group == Variations.AttributeGroup || TableFor(database, header) is not null;
            request.Session.HasRestarted &= header.Group != Variations.IndicationsGroup;
            for (var n = 0; n < header.Count && TableFor(database, header) is { } table; n++)
            {
                var (slot, fields) = (table.SlotOf(header.IndexAt(n)), header.ValueAt(n));
                if (slot < 0)
                {
                    // The point was removed while the time waited for its handler.
                    errors = Indications.ParameterError;
                }
                else if (header.Group == Variations.DeadbandGroup)
                {
                    database.SetOptions(table.Points[slot], table.OptionsAt(slot) with { Deadband = fields.Value!.Value });
                    StoredState.SaveDeadband(station.Context.Journal, table.Points[slot], fields.Value.Value);
                }
                else
                {
                    ref var sample = ref table.Samples[slot];
                    sample.Time = fields.Time!.Value;
                    sample.Value = fields.Value!.Value;
                    sample.Flags = fields.Flags!.Value;
                    StoredState.SaveInterval(station.Context.Journal, table.Points[slot], sample);
                }
            }
        }

        if (isStored)
        {
            request.ReplyWhenStored(errors, now);
        }
        else
        {
            request.Reply(errors, now);
        }
    }

    private static PointTable? TableFor(PointDatabase database, in ObjectHeader header) => header switch
    {
        { Group: Variations.DeadbandGroup } => database[PointType.AnalogInput],
        { Group: Variations.TimeGroup, Variation: 4 } => database[PointType.TimeAndInterval],
        _ => null,
    };

    private static bool IsValid(PointDatabase database, in ObjectHeader header)
    {
        for (var n = 0; n < header.Count; n++)
        {
            var (index, value) = (header.IndexAt(n), header.ValueAt(n).Value!.Value);
            var isValid = header.Group == Variations.IndicationsGroup
                ? index == RestartBit && value == 0
                : TableFor(database, header) is not { } table || (table.SlotOf(index) >= 0 && double.IsFinite(value) && value >= 0);
            if (!isValid)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Lets the application accept or refuse a time before anything of the write is done.</summary>
    private sealed class TimeWriteJob(Request request, byte[] objects, Timestamp time, TimeSpan at) : Job
    {
        private volatile bool _isAccepted;

        public override string Name => "a time write";

        public override JobLane Lane => JobLane.Time;

        public override async ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
        {
            var station = request.Station;
            foreach (var handler in station.Handlers.TimeWrites)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var present = Timestamp.Clamped(time.Milliseconds + (long)(station.Clock.Elapsed - at).TotalMilliseconds, true);
                if (!await handler(request.Source, present, cancellationToken).ConfigureAwait(false))
                {
                    return;
                }
            }

            _isAccepted = true;
        }

        public override void Finish(JobOutcome outcome, TimeSpan now)
        {
            if (outcome == JobOutcome.Done && _isAccepted)
            {
                Apply(request, objects, (time, at), now);
            }
            else
            {
                request.Reply(Indications.ParameterError, now);
            }
        }
    }
}
