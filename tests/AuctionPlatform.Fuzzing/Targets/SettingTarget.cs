using System.Text;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Tables;
using AuctionPlatform.Text;
using Npgsql;

namespace AuctionPlatform.Fuzzing;

/// <summary>Reads the input as each of the short texts that people type. No connection is ever opened.</summary>
internal sealed class SettingTarget : Target
{
    private static readonly DateTimeOffset BeforeClocksChange = new(2030, 3, 30, 12, 0, 0, TimeSpan.Zero);

    public override IEnumerable<byte[]> Seeds =>
        Texts(
            "Host=localhost,127.0.0.1;Port=5432;Database=auction;Username=u;Password='p;w';SSL Mode=Require",
            "postgres://u:p%40w@localhost:5432/auction?sslmode=verify-full&connect_timeout=3",
            "postgresql://u@[::1]:1,localhost:2/a%20b?target_session_attrs=any&application_name=x",
            "postgres:///auction?host=%2Ftmp&port=5433&options=-c%20a%3Db",
            "Database=auction\nPGHOST=localhost\nPGPORT=5433\nPGSSLMODE=require\nPGPASSWORD=p",
            "30 2 * * SUN\nEurope/Berlin",
            "*/15 0-30/5 9,17 L-2W JAN-MAR 5#2\nAustralia/Lord_Howe",
            "0 9 * * 1-5",
            "d1a9689f-ba313beb-323b2899-a496f574-2e9afd68",
            "1.250"
        );

    public override void Run(byte[] input)
    {
        var lines = Encoding.UTF8.GetString(input).Split('\n');
        MayRefuse<StartupException>(() => Connect(lines[0], variables: lines[1..]));
        MayRefuse<InvalidAuctionException>(() => Follow(new(lines[0], lines.ElementAtOrDefault(1), OpenSeconds: 60)));
        MayRefuse<FormatException>(() =>
            Require(
                TermsDigests.Parse(TermsDigests.Parse(lines[0])) == TermsDigests.Parse(lines[0]),
                "A digest has one spelling."
            )
        );
        _ = TypedNumber.AsThousands(lines[0]);
    }

    private static void Connect(string text, string[] variables)
    {
        var settings = ConnectionStrings.Parse(text, variable: name =>
            Array.Find(variables, line => line.StartsWith($"{name}=", StringComparison.Ordinal))?[(name.Length + 1)..]
        );
        var handedOn = new NpgsqlConnectionStringBuilder(settings.ConnectionString);
        Require(!string.IsNullOrEmpty(handedOn.Host), "A connection names a host.");
        Require((handedOn.Password ?? "") == (settings.Password ?? ""), "The driver gets the password whole.");
    }

    private static void Follow(Schedule schedule)
    {
        Require(ScheduleWords.Of(schedule).Length > 0, "Any schedule can be put in words.");
        Timetable.Check(schedule, BeforeClocksChange);
        var times = Timetable.After(schedule, BeforeClocksChange).Take(Timetable.Shown).ToList();
        Require(
            times.Prepend(BeforeClocksChange).Zip(times).All(pair => pair.First < pair.Second),
            "Each opening is after the last."
        );
    }
}
