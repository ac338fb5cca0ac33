namespace Dnp3Outstation.Gateway;

/// <summary>The settings, or a file that they name, are wrong. The message has a line for each fault.</summary>
internal sealed class SettingsException(params IReadOnlyList<string> faults) : Exception(string.Join(Environment.NewLine, faults))
{
    public IReadOnlyList<string> Faults => faults;
}
