using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Tests.Support;

internal static class Eventually
{
    /// <summary>Waits for work on other threads, with a limit that only a fault can reach.</summary>
    public static async Task TrueAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        var start = TimeProvider.System.GetTimestamp();
        while (!condition())
        {
            Assert.True(TimeProvider.System.GetElapsedTime(start) < TimeSpan.FromSeconds(60), $"This never held: {text}");
            await Task.Delay(1, TestContext.Current.CancellationToken);
        }
    }
}
