using System.Text;
using AuctionPlatform.EventStore;
using Npgsql;

namespace AuctionPlatform.Fuzzing;

/// <summary>Only parses. No connection is ever opened.</summary>
internal sealed class ConnectionTarget : Target
{
    public override IEnumerable<byte[]> Seeds =>
        Texts(
            "Host=localhost,127.0.0.1;Port=5432;Database=auction;Username=u;Password='p;w';SSL Mode=Require",
            "postgres://u:p%40w@localhost:5432/auction?sslmode=verify-full&connect_timeout=3",
            "postgresql://u@[::1]:1,localhost:2/a%20b?target_session_attrs=any&application_name=x",
            "postgres:///auction?host=%2Ftmp&port=5433&options=-c%20a%3Db"
        );

    public override void Run(byte[] input) =>
        MayRefuse<StartupException>(() =>
        {
            var settings = ConnectionStrings.Parse(Encoding.UTF8.GetString(input));
            var handedOn = new NpgsqlConnectionStringBuilder(settings.ConnectionString);
            Require(!string.IsNullOrEmpty(handedOn.Host), "A connection names a host.");
            Require((handedOn.Password ?? "") == (settings.Password ?? ""), "The driver gets the password whole.");
        });
}
