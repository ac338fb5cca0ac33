using System.CommandLine;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Configuration;

/// <summary>The outstations that a command line makes, built and never started.</summary>
internal static class Configured
{
    public static async Task<List<Outstation>> BuildAsync(string arguments, string? json = null)
    {
        using var scratch = new Scratch();
        var flags = SettingFlags.ForServing();
        string[] file = json is null ? [] : ["--config", scratch.Write("site.json", json)];
        var parsed = new RootCommand { flags.AddTo(new("serve", "")) }.Parse(["serve", .. Words(arguments), .. file]);
        parsed.Errors.Should().BeEmpty();
        return [.. (await Dnp3Gateway.CheckAsync(flags.Read(parsed))).SelectMany(group => group.Outstations)];
    }

    public static async Task<Outstation> BuildOneAsync(string arguments, string? json = null) =>
        (await BuildAsync(arguments, json)).Single();

    public static string[] Words(string arguments) => arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
