namespace Dnp3Outstation.Gateway;

/// <summary>The settings, or a file that they name, are wrong. The message has a line for each fault.</summary>
public sealed class SettingsException : Exception
{
    internal SettingsException(params IReadOnlyList<string> faults)
        : this(faults, null)
    {
    }

    internal SettingsException(IReadOnlyList<string> faults, Exception? innerException)
        : base(string.Join(Environment.NewLine, faults), innerException) => Faults = faults;

    /// <summary>Each fault as one line, which names the key or the file.</summary>
    public IReadOnlyList<string> Faults { get; }
}
