using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Counting;

/// <summary>The table of docs/billing.md. The stories and their marks are explained in <see cref="CountSite"/>.</summary>
public sealed class GuardTests
{
    [Theory]
    [InlineData("700000 clear 0 read 700020 clear", "700000 0? 20")]
    [InlineData("700000 delta 0 delta 700020 delta", "0 0? 20")]
    [InlineData("700000 clear 700010 0 wait:3000 0 read 700020 clear", "700000 10? 20")]
    [InlineData("700000 clear 700010 0 clear freeze 700020 clear", "700000 0? 10? 20")]
    [InlineData("700000 clear 0 350 read 700020 clear", "700000 0? 20")]
    [InlineData("700000 clear 0 300000 600000 read 700020 clear", "700000 0? 20")]
    [InlineData("700000 clear 700010 0 kill:60 0 read 700020 clear", "700000 10? 20")]
    [InlineData("700000 delta 700010 kill:60 0 700020 delta kill:1 700021 delta", "0 20 1")]
    [InlineData("700000 frozen-delta 700010 kill:60 0 700020 frozen-delta", "0 20")]
    [InlineData("700000 clear 0 1 2 3 700020 read clear", "700000 20 20")]
    [InlineData("700000 0 1 2 3 700020 read", "700020")]
    [InlineData("700000 clear 0 10 20 30 clear 700020 clear 700040 clear 700050 clear", "700000 30! 0! 10! 10")]
    public Task A_count_that_falls_and_returns_changes_nothing(string story, string seen) => PlayAsync(new() { Bits = 32 }, story, seen);

    [Theory]
    [InlineData(16, "65000 clear 65500 100 clear", "65000 636")]
    [InlineData(16, "65000 delta 65500 100 delta read", "0 636 65636")]
    [InlineData(16, "65000 clear 65535 read 0 read 100 clear", "65000 0? 0? 636")]
    [InlineData(16, "65500 clear 0 65510 clear", "65500 10")]
    [InlineData(16, "65500 clear 3 65510 clear", "65500 10")]
    [InlineData(16, "65000 clear kill:600 2000 clear", "65000 2536")]
    [InlineData(16, "65000 clear lost wait:600 2000 clear", "65000 2536")]
    [InlineData(16, "60000 clear 0 5 10 clear", "60000 10!")]
    [InlineData(16, "65000 clear 0 read 65010 clear", "65000 0? 10")]
    [InlineData(16, "65000 clear 0 3 6 9 clear", "65000 9!")]
    [InlineData(16, "65530 clear 0 3 clear", "65530 9")]
    [InlineData(16, "65000 clear 65400 0 300 clear", "65000 836")]
    [InlineData(16, "60000 clear 100 read 60010 clear", "60000 0? 10")]
    [InlineData(16, "64000 64001 64002 64003 64004 64005 64006 64007 64008 clear 5 read 64010 clear", "64008 0? 2")]
    [InlineData(16, "65500 delta 3 65510 delta", "0 10")]
    [InlineData(32, "4294000000 clear 0 5 10 clear", "4294000000 10!")]
    [InlineData(16, "100 clear 9100 18100 27100 lost wait:7200 30000 clear", "100 29900!")]
    [InlineData(32, "4294967000 clear 100 clear", "4294967000 396")]
    public Task A_register_wraps_at_its_width(int bits, string story, string seen) => PlayAsync(new() { Bits = bits }, story, seen);

    [Fact]
    public Task A_register_wraps_at_a_stated_roll_over() =>
        PlayAsync(new() { Bits = 32, Step = 100, RollOver = 1e8 }, "99999000 clear 500 clear", "99999000 1500");

    [Theory]
    [InlineData(32, "4294967295 read 700000 clear 4294967295 read 700020 clear", "0? 700000 0? 20")]
    [InlineData(64, "700000 clear 18446744073709551615 read 700020 clear", "700000 0? 20")]
    [InlineData(null, "700000 clear 3.4e38 read -1 read 700020.5 clear", "700000 0? 0? 20")]
    [InlineData(32, "700000 clear 2000000000 read kill:9000000 2000000000 read 700020 clear", "700000 0? 0? 20")]
    [InlineData(32, "700000 clear lost wait:86400 50700000 clear", "700000 50000000")]
    [InlineData(32, "700000 clear 5000000 read 700020 clear", "700000 0? 20")]
    [InlineData(64, "700000 clear 50000000 read 700020 clear", "700000 0? 20")]
    [InlineData(32, "1 2 3 4 5 6 7 8 9 clear 65545 clear 12 clear", "9 0? 3")]
    [InlineData(16, "1 2 3 4 5 6 7 8 9 clear 9000 clear 12 clear", "9 0? 3")]
    public Task A_marker_or_an_impossible_leap_is_not_a_count(int? bits, string story, string seen) =>
        PlayAsync(new() { Bits = bits }, story, seen);

    [Theory]
    [InlineData("700000 delta clear 700005 765541 700010 read delta clear", "0 700000 10 10 10")]
    [InlineData("700000 frozen-delta 700500 700010 frozen-delta", "0 10")]
    [InlineData("700000 delta 700500 delta 700010 delta kill:1 700020 delta 700510 delta", "0 500 0! 0! 10")]
    [InlineData("700000 frozen-delta 700500 frozen-delta 700010 frozen-delta 700510 frozen-delta", "0 500 0! 10")]
    [InlineData("700000 clear 700500 clear 700010 clear 700510 clear 700520 clear", "700000 500 0! 10! 10")]
    [InlineData("700000 clear 710000 700000 read 710020 clear", "700000 10000? 10020")]
    public Task A_leap_that_was_believed_is_taken_back_when_it_ends(string story, string seen) =>
        PlayAsync(new() { Bits = 32 }, story, seen);

    [Theory]
    [InlineData("1 2 3 4 5 6 7 8 9 clear 50009 read 100009 150009 clear 200009 clear", "9 0? 150000 50000")]
    [InlineData("1 2 3 4 5 6 7 8 9 clear 50009 50010 50011 clear", "9 50002!")]
    [InlineData("700000 clear 2700000 4700000 6700000 clear 8700000 clear", "700000 6000000 2000000")]
    public Task A_sudden_load_loses_no_counts(string story, string seen) => PlayAsync(new() { Bits = 32 }, story, seen);

    [Theory]
    [InlineData("700000 clear 700010 0 clear clear 700020 clear", "700000 0? 0? 20")]
    [InlineData("700000 clear 700010 lost clear read kill:60 clear 700020 clear", "700000 0? 10? 0? 20")]
    [InlineData("700000 delta 700010 0 delta lost delta 700020 delta", "0 0? 0? 20")]
    [InlineData("700000 frozen-delta 700010 0 frozen-delta 700020 frozen-delta", "0 0? 20")]
    [InlineData("700000 clear 700050 3 6 9 lost clear 12 clear clear", "700000 0?! 62! 0")]
    [InlineData("700000 clear 700050 0 5 wait:10 clear 5 clear", "700000 0? 55!")]
    public Task An_interval_in_doubt_is_empty_and_its_counts_come_with_the_next_good_one(string story, string seen) =>
        PlayAsync(new() { Bits = 32 }, story, seen);

    [Theory]
    [InlineData("1000 clear 9000 read 1020 clear", "1000 0? 20")]
    [InlineData("1000 clear lost wait:9000 9000 clear", "1000 8000")]
    [InlineData("1000 clear lost wait:70000 1200 clear", "1000 200!")]
    [InlineData("65000 clear 3 read 65010 clear", "65000 0? 10")]
    public Task A_stated_rate_decides_what_is_possible(string story, string seen) =>
        PlayAsync(new() { Bits = 16, MaxPerHour = 3600 }, story, seen);

    [Theory]
    [InlineData("700000 clear 700050 3 6 read 9 read clear read 12 clear", "700000 50? 59! 59! 0 3")]
    [InlineData("700000 clear 700050 0 5 wait:10 5 clear", "700000 55!")]
    [InlineData("700000 clear 700050 12345 12350 12355 clear", "700000 60!")]
    [InlineData("700000 clear 700050 900000000 900000005 900000010 clear", "700000 60!")]
    [InlineData("700000 clear 700050 3 6 9 freeze freeze kill:7200 12 clear clear", "700000 59! 59 62! 0")]
    [InlineData("700000 delta 700050 3 6 9 read freeze read delta 12 delta", "0 9! 9! 9 59! 3")]
    [InlineData("700000 3 6 9 wait:3600 12 read freeze", "12 12!")]
    [InlineData("0 delta clear 700020 delta clear 700030 clear", "0 0 0! 0! 10")]
    public Task A_new_meter_carries_the_interval_on_and_flags_it(string story, string seen) => PlayAsync(new() { Bits = 32 }, story, seen);

    [Theory]
    [InlineData("5000 delta 5200 0 read 30 read delta", "0 0 30 230")]
    [InlineData("5000 clear 5200 0 30 clear", "5000 230")]
    [InlineData("5000 clear 0 5010 clear", "5000 10")]
    [InlineData("5000 clear 0 lost wait:50000 6000 clear", "5000 6000")]
    [InlineData("5000 clear kill:80000 4000 clear", "5000 4000!")]
    public Task A_daily_yield_starts_again_at_once(string story, string seen) =>
        PlayAsync(new() { Bits = 32, Falls = CountFalls.ToZero }, story, seen);

    [Theory]
    [InlineData(32, "500 300 read 0 read -20 read", "300 0 4294967276")]
    [InlineData(32, "700000 delta clear 0 read -1 read 700020 delta clear", "0 700000 0? 0? 20 20")]
    [InlineData(32, "700000 clear 700010 0 4 clear", "700000 14!")]
    [InlineData(16, "5000 clear 0 read -1 read 5020 clear", "5000 0? 0? 20")]
    [InlineData(32, "-1 read 700000 delta 700020 delta", "0? 0 20")]
    [InlineData(32, "0 delta 700020 delta 700030 delta", "0 0! 10")]
    [InlineData(32, "3 1 -1 read", "4294967295")]
    [InlineData(16, "32760 clear -32760 clear", "32760 16")]
    public Task A_signed_count_may_fall(int bits, string story, string seen) =>
        PlayAsync(new() { Bits = bits, Falls = CountFalls.Freely }, story, seen);

    [Fact]
    public Task A_float_that_counts_downwards_from_zero_is_followed() => PlayAsync(new(), "0 -5 -9 read", "4294967287");

    [Theory]
    [InlineData("500 clear 520 7 read", "500 7")]
    [InlineData("500 delta 100 read 120 delta", "0 100 20")]
    [InlineData("4294967290 delta 4 delta", "0 10")]
    [InlineData("500 clear kill:1 520 read", "500 20")]
    public Task Without_a_guard_every_reading_acts_at_once(string story, string seen) => PlayAsync(null, story, seen);

    private static async Task PlayAsync(CountRule? rule, string story, string seen)
    {
        await using var site = await new CountSite { Rule = rule }.StartAsync();

        (await site.PlayAsync(story)).Should().Be(seen);
    }
}
