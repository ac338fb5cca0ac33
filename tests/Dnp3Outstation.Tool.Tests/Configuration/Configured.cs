using System.CommandLine;
using Dnp3Outstation.Gateway.Sites;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Tool.Tests.Configuration;

/// <summary>The outstations that a command line makes, built and never started.</summary>
internal static class Configured
{
    public static async Task<List<Outstation>> BuildAsync(string arguments, string? json = null)
    {
        using var scratch = new Scratch();
        var flags = SettingFlags.ForServing();
        var parsed = new RootCommand { flags.AddTo(new("serve", "")) }.Parse(["serve", .. Words(arguments)]);
        parsed.Errors.Should().BeEmpty();
        var settings = flags.Read(parsed, json is null ? null : scratch.Write("site.json", json));
        await using var site = await Site.BuildAsync(
            settings, () => Stream.Null, TextWriter.Null, NullLoggerFactory.Instance, opensStores: false);
        return [.. site.Groups.SelectMany(group => group.Outstations)];
    }

    public static async Task<Outstation> BuildOneAsync(string arguments, string? json = null) =>
        (await BuildAsync(arguments, json)).Single();

    public static string[] Words(string arguments) => arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
