using AuctionPlatform.EventStore;
using Npgsql;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class PostgresUrlTests
{
    [Theory]
    [InlineData(
        "postgres://ann:p%40ss%2F+@db:6543/caf%C3%A9",
        "Host=db;Port=6543;Username=ann;Password=p@ss/+;Database=café"
    )]
    [InlineData("postgresql://ann:p@s:s@db", "Host=db;Port=5432;Username=ann;Password=p@s:s")]
    [InlineData("postgres://[::1]:6543/d", "Host=::1;Port=6543")]
    [InlineData("postgres://a,b:6543,[::1]/d", "Host=a:5432,b:6543,[::1]:5432;Target Session Attributes=read-write")]
    [InlineData(
        "postgres:///d?host=a,b&port=7&target_session_attrs=primary",
        "Host=a:7,b:7;Target Session Attributes=primary"
    )]
    [InlineData("postgres://a,b?target_session_attrs=any", "Target Session Attributes=read-write")]
    [InlineData("postgres://a,b?load_balance_hosts=random", "Load Balance Hosts=true")]
    [InlineData("postgres://%2Frun%2Fpostgresql/d", "Host=/run/postgresql")]
    [InlineData(
        "postgres://x@db/x?user=ann&dbname=d&password=a=b&hostaddr=::1",
        "Host=::1;Username=ann;Database=d;Password=a=b"
    )]
    [InlineData(
        "postgres://db?sslmode=verify-full&sslrootcert=/ca.pem",
        "SSL Mode=VerifyFull;Root Certificate=/ca.pem"
    )]
    [InlineData("postgres://db?sslrootcert=/ca.pem&sslmode=require", "SSL Mode=VerifyCA")]
    [InlineData("postgres://db?sslrootcert=system", "SSL Mode=VerifyFull")]
    [InlineData("postgres://db?sslcert=c&sslkey=k&sslpassword=p", "SSL Certificate=c;SSL Key=k;SSL Password=p")]
    [InlineData("postgres://db?ssl=true&sslnegotiation=direct&sslsni=1", "SSL Mode=Require;SSL Negotiation=Direct")]
    [InlineData(
        "postgres://db?channel_binding=require&gssencmode=prefer",
        "Channel Binding=Require;GSS Encryption Mode=Prefer"
    )]
    [InlineData("postgres://db?require_auth=scram-sha-256", "Require Auth=ScramSHA256")]
    [InlineData("postgres://db?require_auth=!md5,!password,!none", "Require Auth=!MD5,!Password,!None")]
    [InlineData("postgres://db?connect_timeout=10&client_encoding=UTF8&passfile=f", "Timeout=10;Passfile=f")]
    [InlineData(
        "postgres://db?keepalives=0&keepalives_idle=30&keepalives_interval=4",
        "TCP Keepalive=false;TCP Keepalive Time=30;TCP Keepalive Interval=4"
    )]
    [InlineData(
        "postgres://db?options=-c%20work_mem%3D8MB&application_name=x",
        "Options=-c work_mem=8MB;Application Name=x/3"
    )]
    [InlineData("postgres://db?maximum_pool_size=5&command_timeout=9", "Maximum Pool Size=5;Command Timeout=9")]
    public void A_URL_means_what_it_means_to_libpq(string url, string keywords)
    {
        var expected = new NpgsqlConnectionStringBuilder(keywords);

        var read = ConnectionStrings.Parse(url);

        Assert.All(expected.Keys, keyword => Assert.Equal(expected[keyword], read[keyword]));
        Database.Connect(url).Dispose();
    }

    [Theory]
    [InlineData("postgres://db?target_session_attrs=read-write")]
    [InlineData("Host=db;Target Session Attributes=primary")]
    public void One_host_may_be_asked_to_take_writes(string connection)
    {
        using var source = Database.Connect(connection);

        Assert.IsNotType<NpgsqlMultiHostDataSource>(source);
    }

    [Theory]
    [InlineData("postgres://u:hunter2@db?sslcrl=list.pem", "the parameter sslcrl is not supported")]
    [InlineData("postgres://u:hunter2@db?service=x", "the parameter service is not supported")]
    [InlineData("postgres://db?connect_timeout=hunter2", "the parameter connect_timeout has a value")]
    [InlineData("postgres://db?connect_timeout=99999999999", "the parameter connect_timeout has a value")]
    [InlineData("postgres://db?sslmode=hunter2", "the parameter sslmode has a value")]
    [InlineData("postgres://db?client_encoding=LATIN1", "the parameter client_encoding has a value")]
    [InlineData("postgres://a,b?target_session_attrs=standby", "target_session_attrs")]
    [InlineData("postgres://db?hostaddr=::1&sslmode=verify-full", "hostaddr")]
    [InlineData("postgres://u:hunter2/x@db", "%2F")]
    [InlineData("postgres://u:1?hunter2@db", "has no '='")]
    [InlineData("postgres://u:1?hunter2@db/d?x=y", "a parameter is not supported")]
    [InlineData("postgres://a,b,c?port=1,2", "one for each host")]
    [InlineData("postgres://[::1/d", "IPv6")]
    [InlineData("postgres:///d", "names no host")]
    public void What_cannot_be_taken_is_named_and_no_password_is_shown(string url, string words)
    {
        var message = Assert.Throws<StartupException>(() => ConnectionStrings.Parse(url)).Message;

        Assert.Contains(words, message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", message, StringComparison.Ordinal);
    }
}
