using System.Buffers.Binary;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Turns the headers of a valid read into selected events and a plan of static data.</summary>
internal readonly struct ReadPlanner(MasterSession session, ReadPlan plan, EventWriter events)
{
    private Station Station => session.Station;

    public Indications Plan(ReadOnlySpan<byte> objects, TimeSpan now)
    {
        var errors = Indications.None;
        foreach (var header in new ObjectReader(FunctionCode.Read, objects))
        {
            errors |= Plan(header, now);
            if (plan.ObjectCount > Station.Options.MaxObjectsPerResponse)
            {
                break;
            }
        }

        return errors;
    }

    private Indications Plan(in ObjectHeader header, TimeSpan now)
    {
        var limit = header.Qualifier == Qualifier.All ? int.MaxValue : header.Count;
        switch (header.Group)
        {
            case Variations.ClassGroup when header.Variation == 1:
                PlanClass0(limit);
                if (session.Security is { Options.StatisticsInClass0: true } security && header.Qualifier == Qualifier.All)
                {
                    security.Statistics.PlanAll(plan);
                }

                return Indications.None;
            case Variations.StatisticGroup:
                return session.Security?.Statistics.Plan(plan, header) ?? Indications.ObjectUnknown;
            case Variations.StatisticEventGroup:
                session.SecurityEvents?.Select(limit, header.Variation);
                return Indications.None;
            case Variations.AttributeGroup:
                return AttributeReader.Plan(session, header, plan);
            case Variations.TimeGroup when header.Variation <= 1:
                return PlanTime(header, now);
            case Variations.IndicationsGroup:
                return PlanIndications(header, now);
            case Variations.DeadbandGroup:
                return PlanPoints(Station.Database[PointType.AnalogInput], header);
            case not Variations.ClassGroup when PointKind.OfGroup(header.Group) is { } kind && kind.StaticGroup == header.Group:
                return PlanPoints(Station.Database[kind.Type], header);
            default:
                var lanes = events.LanesFor(header, takeVariation: true);
                session.SecurityEvents?.Select(lanes, limit - session.Events.CountIn(lanes));
                session.Events.Select(lanes, limit);
                return Indications.None;
        }
    }

    private void PlanClass0(int limit)
    {
        // Among many outstations the samples are not in the cache. This way they are waited for together, not in turn.
        var runs = Station.Class0Runs;
        foreach (ref readonly var run in runs)
        {
            run.PrefetchSamples();
        }

        foreach (ref readonly var run in runs)
        {
            var count = Math.Min(limit, run.Count);
            limit -= count;
            AddRun(run with { Count = count }, Qualifier.All);
        }
    }

    private Indications PlanPoints(PointTable table, in ObjectHeader header)
    {
        var points = new PointSelector(table, header, Station.Options);
        var hasPoints = false;
        while (points.MoveNext())
        {
            AddRun(new(table, points.Current, header.Group, header.Variation), header.Qualifier);
            hasPoints = true;
        }

        // The certification procedure wants an error, not a null response, for a type that the device does not have.
        var isAbsent = !hasPoints && points.Errors == Indications.None && Station.Options.SubsetLevel != Options.SubsetLevel.None;
        return isAbsent ? Indications.ObjectUnknown : points.Errors;
    }

    private void AddRun(in StaticRun run, Qualifier asked)
    {
        plan.ObjectCount += run.Count;
        if (plan.ObjectCount > Station.Options.MaxObjectsPerResponse)
        {
            return;
        }

        const byte FloatDeadband = 3;
        var isDeadband = run.Group == Variations.DeadbandGroup;
        var variation = run.Variation != 0 ? run.Variation : isDeadband ? FloatDeadband : session.Options.DefaultVariation(run.Group);
        ref var item = ref plan.Add();
        item.Live = run.Samples;
        item.Next = run.Start;
        item.End = run.Start + run.Count;
        item.Group = run.Group;
        item.Variation = variation == 0 ? run.CommonVariation : variation;
        item.Asked = asked;
        if (run.HasStrings)
        {
            item.Strings = run.Table.Strings![item.Next..item.End];
        }

        if (isDeadband || run.HasDerivedValues || (variation != 0 && Variations.Find(run.Group, variation) is { IsDelta: true }))
        {
            Derive(run.Table, run.Start, plan.Detach(ref item), run.Group, variation);
        }
    }

    /// <summary>Replaces values by what their variation carries: a deadband, a delta, a 16-bit form or an indication.</summary>
    private void Derive(PointTable table, int firstSlot, Span<Sample> samples, byte group, byte number)
    {
        for (var n = 0; n < samples.Length; n++)
        {
            ref var sample = ref samples[n];
            var options = table.OptionsAt(firstSlot + n);
            sample.Value = (Variations.Find(group, number == 0 ? sample.Variation : number), options.ShowsIndications) switch
            {
                ({ Group: Variations.DeadbandGroup, Format: ValueFormat.Float32 }, _) => options.Deadband,
                ({ Group: Variations.DeadbandGroup } integer, _) =>
                    Math.Min(
                        Math.Round(options.Deadband, MidpointRounding.AwayFromZero), integer.Size == 2 ? ushort.MaxValue : uint.MaxValue),
                ({ IsDelta: true }, _) =>
                    table.Kind.IsFrozen ? sample.Counts : plan.TakeDelta(n, firstSlot + n, ref sample),
                ({ Format: ValueFormat.Int16 }, _) => options.In16Bits(sample.Value, table.Kind.Owner),
                ({ Format: ValueFormat.PackedBit or ValueFormat.State }, not Indications.None and var shown) =>
                    (session.IndicationsAt(Station.Clock.Elapsed) & shown) == 0 ? 0 : 1,
                _ => sample.Value,
            };
        }
    }

    private Indications PlanTime(in ObjectHeader header, TimeSpan now)
    {
        if (header.Qualifier != Qualifier.All && !TimeFunctions.NamesTheOneClock(header))
        {
            return Indications.ParameterError;
        }

        var echoes = Station.Options.StaticQualifier >= Options.ResponseQualifier.Echo && header.Qualifier != Qualifier.All;
        var qualifier = echoes || !(header.Qualifier.IsPlainCount() || header.Qualifier == Qualifier.All) ? header.Qualifier
            : Station.Options.TimeAsRange ? Qualifier.Range8
            : Qualifier.Count8;
        Span<byte> encoded = stackalloc byte[16];
        var writer = new FragmentWriter(encoded);
        writer.Single(Variations.Get(Variations.TimeGroup, 1), new() { Time = Station.Clock.Reported(Station.Clock.At(now)) }, qualifier);
        plan.Add().Encoded = encoded[..writer.Length].ToArray();
        return Indications.None;
    }

    private Indications PlanIndications(in ObjectHeader header, TimeSpan now)
    {
        const int Bits = 16;
        var count = Math.Min(header.Count, Bits - header.Start);
        if (count > 0)
        {
            Span<byte> encoded = stackalloc byte[16];
            var writer = new FragmentWriter(encoded);
            writer.Header(header.Group, header.Variation, header.Qualifier, header.Start, count);
            BinaryPrimitives.WriteInt32LittleEndian(writer.Free, ((int)session.IndicationsAt(now) >> header.Start) & ((1 << count) - 1));
            plan.Add().Encoded = encoded[..(writer.Length + ((count + 7) / 8))].ToArray();
        }

        return count == header.Count ? Indications.None : Indications.ParameterError;
    }
}
