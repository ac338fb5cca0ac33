namespace Dnp3Outstation.Channels.Tests.Support;

internal static class LogExpectations
{
    public static int Count(this LogRecorder log, string part) => log.Lines.Count(line => line.Contains(part, StringComparison.Ordinal));

    public static Task ExpectAsync(this LogRecorder log, string part, int times = 1) =>
        UntilAsync(() => log.Count(part) >= times, () => $"Wanted \"{part}\" in:\n{string.Join('\n', log.Lines)}");
}
