using System.Text.Json;
using System.Text.Json.Nodes;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Options;
using Dnp3Outstation.Serial;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Configuration;

/// <summary>Keeps the schema, the manual and the libraries' options in step with the keys. UPDATE_DOCS=1 writes the first two.</summary>
public class ReferenceTests
{
    private static readonly string[] Commonest = ["log", "tcp", "dial", "udp", "serial", "master", "protocol", "state"];
    private static readonly string Docs = Path.Combine(SharedFolder.RepositoryRoot, "docs");
    private static readonly Json.Schema.JsonSchema Schema = Json.Schema.JsonSchema.FromText(JsonSchema.Create());
    private static readonly Dictionary<string, SettingInfo> Keys =
        SettingInfo.Flatten(RootSection.Describe()).ToDictionary(row => row.Path, row => row.Info);

    [Fact]
    public async Task The_schema_in_the_repository_is_the_one_that_the_tool_prints()
    {
        var (path, printed) = (Path.Combine(Docs, "configuration.schema.json"), (await ToolRun.RunAsync("schema")).Out);
        if (Environment.GetEnvironmentVariable("UPDATE_DOCS") == "1")
        {
            await File.WriteAllTextAsync(path, printed, Patience.Cancel);
        }

        (await File.ReadAllTextAsync(path, Patience.Cancel)).ReplaceLineEndings("\n").Should().Be(printed);
    }

    [Fact]
    public void The_manual_lists_every_key()
    {
        var all = RootSection.Describe();
        var top = all.Concat(all.Single(key => key.Key == "outstations").Children).ToList();
        var sections = top.Where(key => key.Kind is null && key.Key != "outstations")
            .OrderBy(key => !Commonest.Contains(key.Key)).ToList();
        var parts = sections.Select(section =>
            $"\n### {section.Key}\n\n{section.Help}{(section.Multiplicity == Multiplicity.List ? " Give one, or a list of them." : "")}\n\n"
            + Table(SettingInfo.Flatten([section]).Skip(1)));
        DevicePage.CheckPart("configuration.md", "keys", Table(top.Except(sections).Select(key => (key.Key, key))) + string.Concat(parts));
    }

    [Fact]
    public void The_examples_in_the_manual_satisfy_the_tool_and_the_schema()
    {
        using var scratch = new Scratch();
        var examples = File.ReadAllText(Path.Combine(Docs, "configuration.md"))
            .Split("```jsonc").Skip(1).Select(rest => rest.Split("```")[0]);
        examples.Should().NotBeEmpty().And.AllSatisfy(example =>
        {
            Gateway.GatewaySettings.Load(scratch.Write("site.json", example)).Root.Findings.Warnings.Should().BeEmpty();
            IsValid(example).Should().BeTrue();
        });
    }

    [Theory]
    [InlineData("""{ "adress": 1 }""")]
    [InlineData("""{ "device": "pm800" }""")]
    [InlineData("""{ "master": [{ "confirmTimeout": "5" }] }""")]
    [InlineData("""{ "outstations": [{ "tcp": { "tls": { "cert": "a" } } }] }""")]
    public void The_schema_refuses_a_mistake(string json) => IsValid(json).Should().BeFalse();

    [Theory]
    [InlineData(typeof(OutstationOptions), "protocol", "Files")]
    [InlineData(typeof(FreezeSchedule), "protocol.freezeSchedule")]
    [InlineData(typeof(MasterOptions), "master")]
    [InlineData(typeof(Link.LinkOptions), "master.link")]
    [InlineData(typeof(UnsolicitedOptions), "master.unsolicited")]
    [InlineData(typeof(Events.EventBufferOptions), "master.events")]
    [InlineData(typeof(TcpServerOptions), "tcp")]
    [InlineData(typeof(TcpClientOptions), "dial")]
    [InlineData(typeof(TlsOptions), "tcp.tls", "Intermediates", "Protocols")]
    [InlineData(typeof(UdpOptions), "udp")]
    [InlineData(typeof(SerialSettings), "serial")]
    [InlineData(typeof(LineOptions), "serial")]
    [InlineData(typeof(SimulatedMeterOptions), "simulated")]
    [InlineData(typeof(Meters.PointLists.PointListOptions), "list", "HasModbusLine")]
    [InlineData(typeof(Meters.PointLists.ModbusMeterOptions), "modbus", "Timing", "UnitTiming")]
    [InlineData(typeof(Meters.Modbus.ModbusUnitOptions), "modbus")]
    [InlineData(typeof(ImeOptions), "ime")]
    [InlineData(typeof(MaxsysTable32), "table32")]
    [InlineData(typeof(MaxsysTable50), "table50")]
    [InlineData(typeof(Pm172ehOptions), "pm172eh")]
    [InlineData(typeof(Pm8000Options), "pm8000")]
    [InlineData(typeof(Pm8000Export), "pm8000.exports")]
    [InlineData(typeof(Pm8000Import), "pm8000.imports")]
    [InlineData(typeof(Pm8000Port), "pm8000.ports")]
    public void Every_option_of_the_libraries_has_a_key(Type options, string section, params string[] reachedOtherwise) =>
        options.GetProperties().Where(property => property.CanWrite).Select(property => property.Name).Except(reachedOtherwise)
            .Select(Fold).Should().BeSubsetOf(Keys[section].Children.Select(key => Fold(key.Key)));

    private static string Fold(string key) => key.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();

    private static bool IsValid(string json) => Schema.Evaluate(
        JsonNode.Parse(json, null, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip })).IsValid;

    private static string Table(IEnumerable<(string Path, SettingInfo Info)> rows)
    {
        // A section that several share is listed once.
        string[] repeated = ["dial.tls.", "modbus.serial.", "modbus.units.KEY."];
        return DevicePage.Table(
            "Key | Value | Default | Meaning",
            from row in rows
            where !repeated.Any(prefix => row.Path.StartsWith(prefix, StringComparison.Ordinal))
            let key = row.Info
            let name = row.Path + (key.Multiplicity == Multiplicity.ByKey ? ".KEY" : "")
            let value = key.Kind is { } kind
                ? string.Join(", ", kind.Words.Select(word => $"`{word}`").Prepend(kind.Noun).Where(w => w != ""))
                : repeated.Contains(name + ".") ? string.Join(", ", key.Children.Select(child => $"`{child.Key}`").Prepend("section"))
                : "section"
            let many = key.Multiplicity is Multiplicity.List or Multiplicity.Overrides ? "list: " : ""
            let usual = key.Default == "" ? "" : $"`{key.Default}`"
            select $"`{name}`{(key.IsMain ? " (main)" : "")} | {many}{value} | {usual} | {key.Help}");
    }
}
