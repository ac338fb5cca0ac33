namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Turns one setting from the command line into the nodes that a file would have for it.</summary>
internal static class Assignment
{
    /// <summary>Reads the <c>KEY=VALUE</c> of <c>--set</c>.</summary>
    public static Node Parse(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value]
            || Array.Exists(Steps(key), step => step.Length == 0))
        {
            throw new SettingsException($"--set is {RefusedText.Quote(text)}; it must be KEY=VALUE, such as master.confirmTimeout=10s.");
        }

        // An IPv6 address starts with a bracket too.
        var isJson = value is ['{', ..] || (value is ['[', .., ']'] && !System.Net.IPAddress.TryParse(value, out _));
        var leaf = isJson ? JsonText.ReadValue(key, value) : new Scalar($"--set {key}", null, value == "null" ? null : value);
        return Nest(key, leaf, flag: null);
    }

    /// <summary>The setting that a flag stands for.</summary>
    public static Node OfFlag(string flag, string key, string? value) => Nest(key, new Scalar(flag, null, value), flag);

    private static string[] Steps(string key) => key.Replace("]", "", StringComparison.Ordinal).Split('.', '[');

    private static Node Nest(string key, Node node, string? flag)
    {
        var steps = Steps(key);
        for (var n = steps.Length - 1; n >= 0; n--)
        {
            node = new Mapping(flag ?? $"--set {string.Join('.', steps, 0, n)}", null, [new(steps[n], node)]);
        }

        return node;
    }
}
