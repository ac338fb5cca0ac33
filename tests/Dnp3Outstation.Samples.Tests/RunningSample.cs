using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Samples.Tests;

/// <summary>A sample in its own process, with a master connected to it.</summary>
internal sealed class RunningSample(Process process, NetworkStream stream) : IDisposable
{
    public WireMaster Master { get; } = new(stream);

    public StreamReader Output => process.StandardOutput;

    public static async Task<RunningSample> StartAsync(string name, Func<IPEndPoint, string[]>? arguments = null)
    {
        var address = FreeAddress();
        var build = Path.GetRelativePath(Path.Combine(AppContext.BaseDirectory, "..", "..", ".."), AppContext.BaseDirectory);
        var program = Path.Combine(SharedFolder.RepositoryRoot, "samples", name, build, name + ".dll");
        var process = Process.Start(new ProcessStartInfo("dotnet", [program, .. arguments?.Invoke(address) ?? [$"{address}"]])
        {
            RedirectStandardOutput = true,
        })!;
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(50, Cancel))
        {
            try
            {
                return new(process, await ConnectAsync(address));
            }
            catch (SocketException) when (process.HasExited || waited.Elapsed > Limit)
            {
                process.Kill();
                throw new InvalidOperationException($"{name} never listened: {await process.StandardOutput.ReadToEndAsync(Cancel)}");
            }
            catch (SocketException)
            {
                // Still starting.
            }
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
