using System.CommandLine;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Configuration;

/// <summary>Reads the options of a command by the grammar of the settings.</summary>
internal static class OptionValues
{
    /// <summary>Reads an option as a setting of this kind would be read; null if it was not given.</summary>
    public static T? Of<T>(this Kind<T> kind, ParseResult parsed, Option<string> option)
        where T : struct =>
        parsed.GetValue(option) is not { } text ? null
        : kind.TryParse(new(option.Name, null, text), out var value) ? value
        : throw ToolException.BadInput($"{option.Name} is '{text}'; it must be {kind.Expected}.{Spelling.DidYouMean(text, kind.Words)}");
}
