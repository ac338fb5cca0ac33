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
        if (Station.Options.Class0 is { } ranges)
        {
            for (var n = 0; n < ranges.Count; n++)
            {
                var range = ranges[n];
                var table = Station.Database[PointKind.OfGroup(range.Group)!.Type];
                var header = new ObjectHeader { Qualifier = Qualifier.Range16, Start = range.Start.Value, Count = range.Count };
                for (var points = new PointSelector(table, header, Station.Options); points.MoveNext();)
                {
                    AddLimited(table, points.Current, (byte)range.Variation, ref limit);
                }
            }

            if (Station.Handlers.DevicePoints is { } device && device != Station.Database.Map)
            {
                PlanAddedPoints(ranges, ref limit);
            }

            return;
        }

        // Among thousands of outstations these tables are not in the cache. This way they are waited for together, not in turn.
        var tables = Station.Database.InUse;
        foreach (var table in tables)
        {
            table.Prefetch();
        }

        foreach (var table in tables)
        {
            foreach (var run in table.Class0)
            {
                AddLimited(table, run, 0, ref limit);
            }
        }
    }

    /// <summary>A device's fixed list does not know the application's points, so those keep their own choice.</summary>
    private void PlanAddedPoints(IReadOnlyList<Options.Class0Range> listed, ref int limit)
    {
        foreach (var table in Station.Database.InUse)
        {
            foreach (var run in table.Class0)
            {
                var start = run.Start.Value;
                for (var slot = start; slot <= run.End.Value; slot++)
                {
                    if (slot < run.End.Value && IsAddedAndUnlisted(table, slot, listed))
                    {
                        continue;
                    }

                    if (slot > start)
                    {
                        AddLimited(table, start..slot, 0, ref limit);
                    }

                    start = slot + 1;
                }
            }
        }
    }

    private bool IsAddedAndUnlisted(PointTable table, int slot, IReadOnlyList<Options.Class0Range> listed)
    {
        var point = table.Points[slot];
        var isWanted = !Station.Handlers.IsOfDevice(point);
        for (var n = 0; isWanted && n < listed.Count; n++)
        {
            var offset = point.Index.Value - listed[n].Start.Value;
            isWanted = listed[n].Group != table.Kind.StaticGroup || offset < 0 || offset >= listed[n].Count;
        }

        return isWanted;
    }

    private void AddLimited(PointTable table, Range slots, byte variation, ref int limit)
    {
        var count = Math.Min(limit, slots.End.Value - slots.Start.Value);
        limit -= count;
        AddRun(table, slots.Start..(slots.Start.Value + count), table.Kind.StaticGroup, variation, Qualifier.All);
    }

    private Indications PlanPoints(PointTable table, in ObjectHeader header)
    {
        var points = new PointSelector(table, header, Station.Options);
        var hasPoints = false;
        while (points.MoveNext())
        {
            AddRun(table, points.Current, header.Group, header.Variation, header.Qualifier);
            hasPoints = true;
        }

        // The certification procedure wants an error, not a null response, for a type that the device does not have.
        var isAbsent = !hasPoints && points.Errors == Indications.None && Station.Options.SubsetLevel != Options.SubsetLevel.None;
        return isAbsent ? Indications.ObjectUnknown : points.Errors;
    }

    private void AddRun(PointTable table, Range slots, byte group, byte variation, Qualifier asked)
    {
        var (start, end) = (slots.Start.Value, slots.End.Value);
        if ((plan.ObjectCount += end - start) > Station.Options.MaxObjectsPerResponse)
        {
            return;
        }

        const byte FloatDeadband = 3;
        variation =
            variation != 0 ? variation : group == Variations.DeadbandGroup ? FloatDeadband : session.Options.DefaultVariation(group);
        ref var item = ref plan.Add(new()
        {
            Live = table.Samples,
            Next = start,
            End = end,
            Group = group,
            Variation = variation == 0 ? table.CommonVariation : variation,
            Asked = asked,
            Strings = table.Strings?[slots],
        });
        if (group == Variations.DeadbandGroup || table.HasDerivedValues || Variations.Find(group, variation) is { IsDelta: true })
        {
            Derive(table, start, plan.Detach(ref item), group, variation);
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
        plan.Add(new() { Encoded = encoded[..writer.Length].ToArray() });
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
            plan.Add(new() { Encoded = encoded[..(writer.Length + ((count + 7) / 8))].ToArray() });
        }

        return count == header.Count ? Indications.None : Indications.ParameterError;
    }
}
