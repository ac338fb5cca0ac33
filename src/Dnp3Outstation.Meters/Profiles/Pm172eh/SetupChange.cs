using System.Globalization;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>What comes of writing some registers together.</summary>
/// <param name="After">The set-up that results. It must not be used if there is a fault.</param>
/// <param name="Fault">Why the write is refused, or null.</param>
/// <param name="ClearedOthers">Whether set-up that was not written has been discarded because it no longer fits.</param>
internal sealed record SetupChange(Setup After, SetupFault? Fault, bool ClearedOthers = false)
{
    private const string SettingPrefix = "pm172eh.setup.";

    /// <summary>A master's write. Where a register comes twice the last value counts.</summary>
    public static SetupChange Write(Setup before, IReadOnlyList<(int Index, long Value)> values)
    {
        if (OutOfRange(values) is { } fault)
        {
            return new(before, fault);
        }

        var written = values.Select(value => value.Index).ToHashSet();
        var after = Assign(before, values);
        var cleared = false;
        if (after.DifferencesFrom(before).Any(Ao.IsDnpOption))
        {
            // Any change of the DNP options resets the event definitions. Those in the same request are written over them.
            cleared = Setpoint.AllIn(before).Any(old => old != Setpoint.DefaultIn(before, old.Group) && !IsRewritten(old));
            after = Setpoint.AllIn(after).Aggregate(after, (setup, old) => Setpoint.DefaultIn(setup, old.Group).WriteTo(setup));
            after = Assign(after, values);
        }

        var change = Settle(after, written.Contains);
        return change with { ClearedOthers = change.ClearedOthers || cleared };

        bool IsRewritten(Setpoint setpoint) =>
            Enumerable.Range(Ao.Setpoints.Start(setpoint.Group), Ao.Setpoints.Size).All(written.Contains);
    }

    /// <summary>Puts back values that were valid when they were stored, and checks that they still are.</summary>
    public static SetupChange Restore(Setup before, IReadOnlyList<(int Index, long Value)> values) =>
        OutOfRange(values) is { } fault ? new(before, fault) : Settle(Assign(before, values), _ => false);

    /// <exception cref="ArgumentException">A register is unknown, given twice or out of range, or does not fit the others.</exception>
    public static Setup AtStartUp(Pm172ehOptions settings)
    {
        List<(int Index, long Value)> values = [];
        foreach (var (key, value) in settings.Setup ?? throw Setting.Refused("pm172eh.setup", null, "a set of registers"))
        {
            var register = Find(key);
            if (values.Exists(other => other.Index == register.Index))
            {
                throw new ArgumentException($"{SettingPrefix}{register.Name} is given twice; it is also register {register.Index}.");
            }

            values.Add((register.Index, value));
        }

        // Nobody will finish a group that is given in part, so every register counts as written.
        var (setup, fault, _) = Write(new(settings), values);
        fault ??= new SetupRules(setup, _ => true).FirstFault();
        if (fault is null && setup[setup.Port.Protocol] != PortRegisters.Dnp3)
        {
            fault = new(setup.Port.Protocol, setup[setup.Port.Protocol], "3, for DNP3, on the outstation's own port");
        }

        return fault is null ? setup
            : throw Setting.Refused(SettingPrefix + SetupRegisters.ByIndex[fault.Index].Name, fault.Value, fault.Allowed);
    }

    private static SetupRegister Find(string key) =>
        (int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            ? SetupRegisters.ByIndex.GetValueOrDefault(index)
            : SetupRegisters.All.FirstOrDefault(register => register.Name.Equals(key, StringComparison.OrdinalIgnoreCase)))
        ?? throw new ArgumentException($"{SettingPrefix}{PlainText.Escape(key)} is not a set-up register."
            + Spelling.DidYouMean(key, SetupRegisters.All.Select(register => register.Name)));

    private static SetupFault? OutOfRange(IEnumerable<(int Index, long Value)> values) => (
        from value in values
        let register = SetupRegisters.ByIndex[value.Index]
        where !register.Takes(value.Value)
        select new SetupFault(value.Index, value.Value, register.Allowed)).FirstOrDefault();

    private static Setup Assign(Setup setup, IEnumerable<(int Index, long Value)> values) => values
        .Where(value => !SetupRegisters.ByIndex[value.Index].IgnoresWrites)
        .Aggregate(setup, (changed, value) => changed.With(value.Index, (int)value.Value));

    /// <summary>Works out the registers that the meter sets itself, then checks the whole.</summary>
    private static SetupChange Settle(Setup setup, Func<int, bool> isWritten)
    {
        var pulseInputs = setup[Ao.PulseInputs] | setup[Ao.SyncInputs];
        setup = setup.With(Ao.PulseInputs, pulseInputs).With(Ao.StatusInputs, Setup.BothInputs & ~pulseInputs);

        // A control field that names no object keeps its group's, so that a master can clear a definition with zeros.
        foreach (var setpoint in Setpoint.AllIn(setup).Where(setpoint => setpoint.Type is null))
        {
            setup = (setpoint with { Control = setpoint.Control | Setpoint.DefaultIn(setup, setpoint.Group).Control }).WriteTo(setup);
        }

        var cleared = false;
        foreach (var at in AnalogChannel.Starts)
        {
            setup = setup.With(at + 1, new AnalogChannel(setup, at).FixedZero ?? setup[at + 1]);
            if (new AnalogChannel(setup, at).Misfit is not null && !Enumerable.Range(at, Ao.AnalogChannels.Size).Any(isWritten))
            {
                setup = setup.With(at, 0).With(at + 1, 0).With(at + 2, 0);
                cleared = true;
            }
        }

        return new(setup, new SetupRules(setup, isWritten).FirstFault(), cleared);
    }
}
