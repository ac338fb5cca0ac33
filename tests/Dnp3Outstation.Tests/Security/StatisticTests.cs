using Dnp3Outstation.Authentication;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Tests.Security;

public sealed class StatisticTests : SecuredPlant
{
    // Statistic 13, the session key changes: online, association 0, a count of 1.
    private const string FirstKeyChange = "0D00 01 0000 01000000";

    private static readonly AuthenticationOptions EachKeyChange = Defaults with
    {
        StatisticsClass = EventClass.Class3,
        Thresholds = new Dictionary<SecurityStatistic, int> { [SecurityStatistic.SessionKeyChanges] = 1 },
    };

    [Theory]
    [InlineData("7901 00 0D 0E", "0000 7901 00 0D 0E 01 0000 01000000 01 0000 00000000")]
    [InlineData("7900 17 01 0D", "0000 7901 00 0D 0D 01 0000 01000000")]
    [InlineData("7900 07 01", "0000 7901 00 00 00 01 0000 00000000")]
    [InlineData("7900 00 11 12", "0004 7901 00 11 11 01 0000 00000000")]
    [InlineData("7902 06", "0002")]
    [InlineData("7A00 00 00 01", "0004")]
    [InlineData("00D1 00 00 00 00D2 00 00 00", "0000 00D1 00 00 00 02 01 05 00D2 00 00 00 02 01 12")]
    public async Task They_can_be_read(string objects, string answer)
    {
        await StartSecured();
        Master.Ask($"C9 01 {objects}").ShouldBe($"C9 81 {answer}");
    }

    [Theory]
    [InlineData(true, 18)]
    [InlineData(false, 0)]
    public async Task Class_0_has_them_whatever_the_table_of_requests(bool isInClass0, int count)
    {
        RequestTable classesOnly = new([.. RequestTable.Standard.Rules.Where(rule => rule.Group == 60)], []);
        await StartSecured(
            Defaults with { StatisticsInClass0 = isInClass0 },
            builder => builder.Configure(options => options with { Requests = classesOnly }));

        (await Master.Typed.PollAsync(TestContext.Current.CancellationToken)).Values.Count(item => item.Group == 121).Should().Be(count);
        Master.Request("01 7900 06").Should().HaveCount(4 + 5 + (18 * 7));
    }

    [Fact]
    public async Task An_event_stays_until_it_is_confirmed()
    {
        await StartSecured(EachKeyChange);
        Master.Ask("C4 01 3C02 06").ShouldBe("C4 81 0800");
        Master.Ask("C5 01 7A01 06").ShouldBe($"E5 81 0000 7A01 28 0100 {FirstKeyChange}");
        Master.Ask("C6 01 3C04 06").ShouldBe($"E6 81 0000 7A02 28 0100 {FirstKeyChange} {T0}");
        Master.Send("C6 00");
        Master.Ask("C7 01 3C04 06").ShouldBe("C7 81 0000");
    }

    [Fact]
    public async Task A_repeated_read_gets_no_event_that_the_first_answer_lacked()
    {
        var signer = await StartSecured(EachKeyChange);
        var first = Master.Ask("C6 01 3C04 06");
        signer.AskStatus();
        Master.Ask("C6 01 3C04 06").Should().Equal(first);
    }

    [Fact]
    public async Task An_event_is_sent_unsolicited()
    {
        await Start(builder => builder.ConfigureMasters(master => master with
        {
            Authentication = EachKeyChange,
            Unsolicited = new() { Enabled = true, InitialClasses = [EventClass.Class3], HoldTime = TimeSpan.Zero },
        }));
        Master.Confirm(Master.Next());
        Keyed(1);
        Master.Next().ShouldBe($"F1 82 0000 7A02 28 0100 {FirstKeyChange} {T0}");
    }

    [Fact]
    public async Task A_flood_of_them_pushes_out_no_event_of_a_point()
    {
        await StartSecured(EachKeyChange);
        Feed(Counters[0], 7u);
        for (var n = 0; n < 1000; n++)
        {
            Master.Send("C0 21");
        }

        var response = await Master.Typed.ReadEventsAsync(TestContext.Current.CancellationToken);
        response.Events.CountBy(item => item.Group).Should().Equal(KeyValuePair.Create(22, 1), KeyValuePair.Create(122, 100));
        response.Indications.Should().Be(Indications.None);
    }

    [Fact]
    public async Task A_poll_allocates_nothing_under_authentication()
    {
        var master = new LeanMaster();
        var builder = new OutstationBuilder().AddChannel(master).UseTimeProvider(new FakeTimeProvider(Bench.Epoch))
            .ConfigureMasters(options => options with { Authentication = EachKeyChange });
        builder.Points.AddAnalogInput(0);
        await using var outstation = builder.Build();
        await outstation.StartAsync(TestContext.Current.CancellationToken);
        var frames = PollFrames.Of("01 3C0206 3C0306 3C0406 3C0106");

        Allocations.InSteadyState(_ => master.Poll(frames)).Should().Be(0);
    }
}
