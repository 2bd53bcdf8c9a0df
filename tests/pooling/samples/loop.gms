$ontext
Two pools that feed each other, made up for the tests.
$offtext
$eolcom #
set i / 1*6 /;
set s(i) / 1*2 /;  # sources
set t(i) / 5*6 /;
set k / 1*2 /;
alias (i,j);
table c(i,j)
       3      4      5      6
1   6.00   0.00  -3.00   0.00
2   0.00  16.25   0.00   0.00
3   0.00   0.00  -9.00   0.00
4   0.00   0.00   0.00 -15.50 ;
table a(i,j)
   3  4  5  6
1  1  0  1  0
2  0  1  0  0
3  0  1  1  0
4  1  0  0  1 ;
table q(i,k)
      1      2
1  3.00  -0.25
2  1.00  -0.75
5  2.50  -0.30
6  1.50  -0.50 ;
parameter bl(i) / 2 5.00
                  5 10.00 /;
parameter bu(i) / 1 120.00
                  2  80.50
                  3  90.00
                  4  60.00
                  5 100.00
                  6  70.00 /;
$include model.gms
