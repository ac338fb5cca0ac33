using System.CommandLine;
using System.Globalization;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Ime;

/// <summary><c>ime daylight-saving</c> and <c>ime bitmap</c>: the module's settings that have no DNP3 point.</summary>
internal static class SetupCommands
{
    private const int Bits = (int)ImeField.Relays + 1;

    public static ToolCommand CreateDaylightSaving(Terminal terminal)
    {
        var flags = SettingFlags.ForIme();
        var startOption = ImeCommand.DateOption("--start", "Sets when daylight saving starts, by the module's clock.");
        var endOption = ImeCommand.DateOption("--end", "Sets when it ends.");
        return flags.AddTo(new("daylight-saving", "Shows the module's two daylight-saving dates, or sets them.")
        {
            Options = { startOption, endOption },
            Examples = [("Set a year's dates", "ime daylight-saving --modbus rtu:COM3 --start 2027-03-28T02:00 --end 2027-10-31T03:00")],
        }).Runs((parsed, stopping) =>
        {
            (DateTime Start, DateTime End)? wanted = (ImeCommand.DateOf(parsed, startOption), ImeCommand.DateOf(parsed, endOption)) switch
            {
                (null, null) => null,
                ({ Year: >= 2000 and <= 2099 } start, { Year: >= 2000 and <= 2099 } end) => (start, end),
                _ => throw ToolException.BadInput("Give both --start and --end, in the years 2000 to 2099."),
            };
            return ImeCommand.WithMeterAsync(terminal, flags, parsed, async (meter, _) =>
            {
                if (wanted is { } dates)
                {
                    await meter.Module.SetDaylightSavingAsync(dates.Start, dates.End, stopping);
                }

                var kept = await meter.Module.ReadDaylightSavingAsync(stopping);
                terminal.Out.WriteLine($"start {kept.Start:s}");
                terminal.Out.WriteLine($"end {kept.End:s}");
                return (wanted ?? kept) == kept ? ExitCode.Success : throw ToolException.Unavailable("The module did not keep the dates.");
            });
        });
    }

    public static ToolCommand CreateBitmap(Terminal terminal)
    {
        var flags = SettingFlags.ForIme();
        var fieldsOption = new Option<string>("--fields")
        {
            HelpName = "LIST",
            Description = "Sets the fields: quantities or bit numbers with commas between them, or a bitmap such as 0x40000FC7F.",
        };
        var erase = new Option<bool>("--erase") { Description = "Confirms that the real-time log may be erased, which a new bitmap does." };
        return flags.AddTo(new("bitmap", "Shows the fields of a type 4 record, or sets them.")
        {
            Options = { fieldsOption, erase },
            Examples = [("Choose three fields", "ime bitmap --modbus rtu:COM3 --fields voltage.l1,current.l1,frequency --erase")],
        }).Runs((parsed, stopping) =>
        {
            var wanted = parsed.GetValue(fieldsOption) is { } text ? ParseFields(text) : null;
            return ImeCommand.WithMeterAsync(terminal, flags, parsed, async (meter, _) =>
            {
                var fields = (await meter.Module.ReadChosenFieldsAsync(stopping)).Fields;
                if (wanted is not null && !wanted.SequenceEqual(fields))
                {
                    if (!parsed.GetValue(erase))
                    {
                        throw ToolException.BadInput("A new bitmap erases the real-time log. Export it first, then add --erase.");
                    }

                    await meter.Module.SetChosenFieldsAsync(wanted, stopping);
                    fields = wanted;
                }

                terminal.Out.WriteLine($"bitmap 0x{fields.Sum(field => 1L << (int)field):X9}");
                foreach (var field in fields)
                {
                    terminal.Out.WriteLine($"{(int)field} {field.ToQuantity().Name}");
                }

                return ExitCode.Success;
            });
        });
    }

    private static List<ImeField> ParseFields(string text)
    {
        var all = Enumerable.Range(0, Bits).Select(bit => (ImeField)bit).ToList();
        if (text.Trim().StartsWith("0x", StringComparison.OrdinalIgnoreCase))
        {
            return ulong.TryParse(text.Trim()[2..], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var bitmap)
                && bitmap is > 0 and < 1UL << Bits
                ? all.FindAll(field => ((bitmap >> (int)field) & 1) != 0)
                : throw ToolException.BadInput($"--fields is '{text}'; a bitmap must be from 0x1 to 0x7FFFFFFFF.");
        }

        return [.. text.Split(',', StringSplitOptions.TrimEntries).Select(Find).Distinct().Order()];

        ImeField Find(string word) =>
            all.FindIndex(field => word == $"{(int)field}" || word.Equals(field.ToQuantity().Name, StringComparison.OrdinalIgnoreCase))
                is >= 0 and var bit
                ? all[bit]
                : throw ToolException.BadInput($"--fields has '{word}'; a field is a bit from 0 to 34, or a quantity such as voltage.l1.");
    }
}
