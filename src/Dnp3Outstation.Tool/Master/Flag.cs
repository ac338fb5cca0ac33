using System.CommandLine;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Master;

/// <summary>Makes options, and refuses those that would have no effect.</summary>
internal static class Flag
{
    public static Option<string> Text(string name, string value, string help) => new(name) { HelpName = value, Description = help };

    public static Option<bool> Switch(string name, string help) => new(name) { Description = help };

    public static TimeSpan? Duration(ParseResult parsed, Option<string> option, TimeSpan least) => Kinds.Duration.Of(parsed, option) switch
    {
        { } given when given < least || given > TimeSpan.FromDays(1) => throw ToolException.BadInput(
            $"{option.Name} is '{parsed.GetValue(option)}'; it must be from {DurationText.Show(least)} to 1d."),
        var given => given,
    };

    public static void Exclusive(ParseResult parsed, Option one, params Option[] others)
    {
        if (IsGiven(parsed, one) && others.FirstOrDefault(option => IsGiven(parsed, option)) is { } other)
        {
            throw ToolException.BadInput($"Give {one.Name} or {other.Name}, not both.");
        }
    }

    public static void Needs(ParseResult parsed, Option[] anyOf, params Option[] dependants)
    {
        if (!anyOf.Any(option => IsGiven(parsed, option)) && dependants.FirstOrDefault(option => IsGiven(parsed, option)) is { } idle)
        {
            throw ToolException.BadInput($"{idle.Name} needs {string.Join(" or ", anyOf.Select(option => option.Name))}.");
        }
    }

    private static bool IsGiven(ParseResult parsed, Option option) =>
        option is Option<bool> toggle ? parsed.GetValue(toggle) : parsed.GetResult(option) is { Implicit: false };
}
