* Integer work: fill a table from a congruential generator, sort it by
* insertion, sum the GCDs of its neighbours, and sieve for primes.
INTEGER  START X'6000'
         BALR  12,0
         USING *,12
         L     11,=F'400'
ROUND    SR    4,4
         LA    6,4
         LA    7,4*(COUNT-1)
FILL     L     3,SEED
         M     2,=F'69069'
         AL    3,=F'12345'
         ST    3,SEED
         SRL   3,12
         O     3,=F'1'
         ST    3,TABLE(4)
         BXLE  4,6,FILL
         LA    4,4
INSERT   L     3,TABLE(4)
         LR    5,4
SHIFT    L     2,TABLE-4(5)
         CR    2,3
         BNH   PLACE
         ST    2,TABLE(5)
         SR    5,6
         BP    SHIFT
PLACE    ST    3,TABLE(5)
         BXLE  4,6,INSERT
         LA    4,4
PAIR     L     3,TABLE(4)
         L     5,TABLE-4(4)
EUCLID   SR    2,2
         DR    2,5
         LR    3,5
         LTR   5,2
         BNZ   EUCLID
         A     3,TOTAL
         ST    3,TOTAL
         BXLE  4,6,PAIR
         LA    4,2
         LA    7,L'FLAGS-1
SIEVE    IC    2,FLAGS(4)
         CLM   2,1,STAMP
         BE    COMPOSIT
         LH    2,PRIMES
         AH    2,=H'1'
         STH   2,PRIMES
         IC    2,STAMP
         LR    6,4
         LR    5,4
STRIKE   STC   2,FLAGS(5)
         BXLE  5,6,STRIKE
COMPOSIT LA    4,1(,4)
         CR    4,7
         BNH   SIEVE
         STC   11,STAMP
         BCT   11,ROUND
         SVC   14
COUNT    EQU   128
SEED     DC    F'1'
TOTAL    DC    F'0'
PRIMES   DC    H'0'
STAMP    DC    X'01'
         LTORG
TABLE    DS    (COUNT)F
FLAGS    DS    XL3000
         END
